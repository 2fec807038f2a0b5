//! The longest step that an explicit capillary force allows, in cell units. `docs/method.md` gives the formulas.

use std::f64::consts::PI;

use super::physics::{DIFFUSIVITY, Interface, Physics, norm};

/// Where viscosity damps capillary waves, the step may be this times μh/σ (Galusinski and Vigneaux, 2008).
const VISCOUS: f64 = 1.6;

/// The mobility of a thin interface damps the waves that set those limits. These multiples of the inertial and the
/// viscous one still follow waves of 30 cells, so they hold whatever the flow does.
const RESOLVED: [f64; 2] = [4.5, 2.0];
/// A longer step may be this part of the time in which the flow changes by its own size.
const PART_OF_CALM: f64 = 0.07;
/// Of the step at which a drop at rest turns unstable.
const SAFETY: f64 = 0.85;

/// `calm` is that time, or 0 if it is not known.
pub(super) fn limit(physics: &Physics, interface: &Interface, calm: f64) -> f64 {
    let (liquid, ambient) = (physics.liquid, physics.ambient);
    // Buoyancy acts on the shortest waves as a second tension.
    let tension = interface.tension + (liquid.density - ambient.density).abs() * norm(physics.gravity);
    let inertial = (0.5 * (liquid.density + ambient.density) / (2.0 * PI * tension)).sqrt();
    let combined = |[inertial_gain, viscous_gain]: [f64; 2]| {
        let viscous = viscous_gain * VISCOUS * physics.viscosity() / tension;
        0.5 * (viscous + viscous.hypot(2.0 * inertial_gain * inertial))
    };
    if !interface.is_thin {
        return combined([1.0; 2]);
    }
    let mobility = interface.diffusivity() / (DIFFUSIVITY * interface.thickness);
    let wanted = if mobility > 0.99 { combined(RESOLVED).max(PART_OF_CALM * calm) } else { combined([1.0; 2]) };
    wanted.min(SAFETY * onset(physics, tension, inertial, mobility))
}

/// Under the onset of instability in drops, free and on tilted walls, with μ/√(ρσh) from 0.01 to 30 and both ratios of
/// the fluids from 0.001 to 1. A sharp viscosity leaves the interface's tail in the thinner fluid, so that one rules.
/// `mobility` is a multiple of the default.
fn onset(physics: &Physics, tension: f64, inertial: f64, mobility: f64) -> f64 {
    let (liquid, ambient) = (physics.liquid, physics.ambient);
    let [thin, thick] = [liquid.viscosity.min(ambient.viscosity), physics.viscosity()].map(|it| it / tension);
    // In cell units the larger density is 1, and the default mobility goes with a speed of 1.
    let (lightness, damping) = (liquid.density.min(ambient.density), (mobility / tension.sqrt()).min(1.0));
    inertial * (5.5 + 8.5 * damping) * (1.0 + 0.5 * lightness)
        + 6.5 * (thin * inertial).sqrt()
        + (12.0 * thin).min(6.0 * thick) * lightness.sqrt()
}
