//! How long a step may be, and the bounds on spectra that the iterations rest on. All is in cell units.

use std::f64::consts::PI;

use super::physics::{Interface, Physics, Units, norm};
use crate::case::{Case, Scheme};
use crate::geometry::Geometry;

/// The cells that the fastest fluid may cross in a step, with extrapolated central advection.
const COURANT: f64 = 0.3;
/// The most that viscosity raises that by, with a thin interface.
const VISCOUS_GAIN: f64 = 1.3;
/// The diffusive mass flux carries momentum explicitly, so it may cover at most this many cells in a step.
pub(crate) const MASS_FLUX_COURANT: f64 = 0.2;
/// The same for the whole flux of mass of a thin interface, whose excess is taken upwind.
pub(crate) const WHOLE_FLUX_COURANT: f64 = 1.0;

/// Where viscosity damps capillary waves, the step may be this times μh/σ (Galusinski and Vigneaux, 2008).
const CAPILLARY_VISCOUS: f64 = 1.6;
/// Adams-Bashforth 2 is stable over this part of the range that the default scheme's capillary force is.
const ADAMS_BASHFORTH_RANGE: f64 = 0.5;
/// The projection follows a slow flow only while νΔt is below this times the square of a gap's half width.
const GAP_DIFFUSION: f64 = 0.04;
/// Beside a solid, which its solves do not see, the semi-implicit scheme is stable only to a multiple of the explicit step.
const SEMI_IMPLICIT_GAIN: f64 = 10.0;

/// Past this product of step and spectral radius, about 100 stages, f32 rounding builds up within a step.
pub(crate) const GREATEST_STIFFNESS: f64 = 5000.0;
/// Bounds the spectrum of ∇·∇, for each axis. On a plain grid it is 4; ghosts and pooled cells add to that.
const DIVERGENCE_RADIUS: f64 = 5.5;
/// Bounds the spectrum of the viscous term over ν, for each axis: 8 for pure compression, and more at ghosts.
const VISCOUS_RADIUS: usize = 9;
/// Away from the interface the repair takes one Euler step, so γΔt is at most this over the number of axes. That is
/// stable, since it is under ½, and enough to steady that step's central advection.
pub(crate) const BULK_REPAIR_NUMBER: f64 = 0.3;
/// Bounds the spectrum of the viscous term over its diagonal, in a plane and in space. Pure compression has 8/3 and 3;
/// ghost faces add a little.
pub(crate) const JACOBI_RADIUS: [f64; 2] = [2.9, 3.3];

/// The step in which the flow crosses `COURANT` cells, if its `speed` rises by `gain` for each unit of that step.
pub(crate) fn convective_limit(speed: f64, gain: f64) -> f64 {
    2.0 * COURANT / (speed + (speed * speed + 4.0 * gain * COURANT).sqrt())
}

/// The longest step of the case's scheme. `gap` is the half width of a typical gap.
pub(crate) fn step_limit(physics: &Physics, gap: f64, speed: f64, convective: f64) -> f64 {
    let explicit = convective.min(ADAMS_BASHFORTH_RANGE * implicit_limit(physics, gap, f64::INFINITY));
    match physics.scheme {
        Scheme::Conservative => implicit_limit(physics, gap, convective),
        Scheme::Explicit => explicit.min(stiffness(physics, speed).recip()),
        Scheme::SemiImplicit => explicit.min(SEMI_IMPLICIT_GAIN / stiffness(physics, speed)),
    }
}

/// The longest step that is stable and accurate with implicit viscosity.
fn implicit_limit(physics: &Physics, gap: f64, convective: f64) -> f64 {
    let [least_viscous, most_viscous] = physics.kinematic_viscosities();
    let Some(interface) = physics.interface else {
        // Viscosity steadies the explicit advection of a slow flow.
        let steadied = convective * (least_viscous * convective / COURANT).max(1.0);
        return steadied.min((GAP_DIFFUSION * gap * gap).max(1.0) / most_viscous);
    };
    // The fastest flow is then in the thinner fluid beside a contact line, and viscosity steadies it.
    let gain = if interface.is_thin { (least_viscous * convective / COURANT).clamp(1.0, VISCOUS_GAIN) } else { 1.0 };
    let mut limit = (gain * convective).min(GREATEST_STIFFNESS / spectral_radius(&interface, physics.dim, 0.0));
    if !interface.preserve_volume || !physics.flow {
        // Phases separate at rates up to D/4ε².
        limit = limit.min(interface.thickness.powi(2) / interface.diffusivity());
    }
    if physics.flow {
        // Buoyancy acts on the shortest waves as a second tension.
        let (liquid, ambient) = (physics.liquid.density, physics.ambient.density);
        let restoring = interface.tension + (liquid - ambient).abs() * norm(physics.gravity);
        let viscous = CAPILLARY_VISCOUS * physics.viscosity() / restoring;
        let inertial_squared = 0.5 * (liquid + ambient) / (2.0 * PI * restoring);
        limit = limit.min(0.5 * (viscous + (viscous * viscous + 4.0 * inertial_squared).sqrt()));
    }
    limit
}

/// The larger of the spectral radii of the viscosity and of the Cahn-Hilliard equation.
fn stiffness(physics: &Physics, speed: f64) -> f64 {
    let Physics { interface, dim, flow, .. } = *physics;
    // A sharp viscosity is whole where the density is little over half.
    let radius = if physics.sharp_viscosity { 2 * VISCOUS_RADIUS } else { VISCOUS_RADIUS };
    let viscous = f64::from(flow) * (radius * dim) as f64 * physics.kinematic_viscosities()[1];
    interface.map_or(0.0, |interface| spectral_radius(&interface, dim, interface.repair(speed, 0.0))).max(viscous)
}

/// A bound on the spectral radius of the Cahn-Hilliard equation, with this γ.
pub(crate) fn spectral_radius(interface: &Interface, dim: usize, repair: f64) -> f64 {
    let n = dim as f64;
    let diffusion = if interface.is_thin {
        // The isotropic Laplacian reaches 16/3, and the bulk force adds nothing where the mobility is largest.
        interface.mobility * interface.gradient() * 16.0 / 3.0
    } else {
        interface.diffusivity() * (4.0 * n * interface.thickness.powi(2) + interface.energy.greatest_curvature())
    };
    DIVERGENCE_RADIUS * n * (diffusion + repair)
}

/// A diffusion layer changes on the scale of its age, so the step may be this fraction of the time, or that of h²/κ.
const FRACTION_OF_AGE: f64 = 0.05;
const FRACTION_OF_CELL_TIME: f64 = 0.5;

/// What the diffusion of scalars asks of the step, in cell units.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    first: f64,
    longest: f64,
}

impl Pace {
    /// `None` in a case without scalars.
    pub fn new(case: &Case, geometry: &Geometry, units: &Units) -> Option<Self> {
        let paces = case.scalars.iter().zip(&geometry.scalars.laws).map(|(scalar, law)| {
            let cell_time = (units.length * units.speed / scalar.diffusivity).abs();
            Self { first: FRACTION_OF_CELL_TIME * cell_time, longest: GREATEST_STIFFNESS / law.radius * cell_time }
        });
        paces.reduce(|a, b| Self { first: a.first.min(b.first), longest: a.longest.min(b.longest) })
    }

    /// The longest step at this time. It is infinite if nothing diffuses.
    pub fn limit(&self, time: f64) -> f64 {
        self.first.max(FRACTION_OF_AGE * time).min(self.longest)
    }
}
