//! Flows along a round tube of radius 1.

use std::f64::consts::PI;

use super::domain;
use crate::Result;
use crate::verify::contour::crossings;
use crate::verify::harness::{Bench, run_until_steady};
use crate::verify::report::{Bound, Report};

/// The capillary numbers of the mean flow and of the bubble, and the film's thickness.
const BUBBLES: [[f64; 3]; 3] = [[0.05, 0.067913, 0.14216], [0.1, 0.15509, 0.19713], [0.2, 0.35969, 0.25438]];

/// A long bubble, seen from a frame that keeps it near the middle. μ = σ = 1, and inertia is small.
fn films(bubbles: &[[f64; 3]], per_radius: usize, bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &[mean, frame, expected] in bubbles {
        let mut simulation = bench.start(&format!(
            "{}
             liquid = {{ density = 10, viscosity = 1 }}
             ambient = {{ density = 0.02, viscosity = 0.002 }}
             interface.tension = 1
             boundary.x_max = {{ contact_angle = 0, velocity = [0, -{frame}] }}
             boundary.y_max = {{ type = 'inlet', velocity = [0, '2 * {mean} * (1 - x^2) - {frame}'] }}
             boundary.y_min = {{ type = 'pressure', fluid = 'liquid' }}
             initial.fill = 'liquid'
             bubble = [{{ shape = 'formula', distance = 'hypot(x, max(abs(y - 6.5) - 2, 0)) - 0.85' }}]
             time.steps = 1",
            domain([1.0, 12.0], per_radius, ""),
        ))?;
        let volume = simulation.diagnostic("liquid_volume")?;
        // The nose lays down a film twice as long as the bubble.
        simulation.run_until(12.0 / frame)?;
        let middle = simulation.diagnostic("ambient_centroid_y")?;
        let near: Vec<f64> =
            crossings(&mut simulation)?.iter().filter(|at| (at.y - middle).abs() < 0.3).map(|at| at.x).collect();
        let film = 1.0 - near.iter().sum::<f64>() / near.len() as f64;
        report.check(
            format!("Ca {mean}: film / radius"),
            film,
            expected,
            Bound::Percent(5.0),
            "Sanjay's finite elements",
        );
        // The bubble would burst if its tail reached the outlet.
        let kept = simulation.diagnostic("liquid_volume")?;
        report.check(format!("Ca {mean}: liquid round the bubble"), kept, volume, Bound::Percent(0.1), "conservation");
    }
    Ok(report)
}

pub(crate) fn taylor_bubble(bench: &Bench) -> Result<Report> {
    films(&BUBBLES, 32, bench)
}

/// An immersed pipe, with and without slip, that a force drives. A solute enters from its wall.
pub(crate) fn pipe(bench: &Bench) -> Result<Report> {
    const SOURCE: &str = "Hagen and Poiseuille";
    let mut report = Report::default();
    for (radius, slip, percent) in [(24.3, 0.0, 1.0), (24.7, 2.0, 1.0), (2.6, 0.0, 5.0)] {
        let mut simulation = bench.start(&format!(
            "{}
             liquid = {{ density = 1, viscosity = 1 }}
             boundary.y = 'periodic'
             scalar = [{{ name = 'T', diffusivity = 1 }}]
             time = {{ steps = 1, steady = 1e-4 }}
             [[solid]]
             shape = 'cylinder'
             center = [0, 0]
             axis = [0, 1]
             radius = {radius}
             invert = true
             slip_length = {slip}
             scalars.T = {{ value = 1 }}",
            domain([28.0, 4.0], 1, "body_force = [0, 1e-3]"),
        ))?;
        // By now the slowest mode, exp(−j₀² κt/R²), is alone.
        let (time, root, volume) = (0.3 * radius * radius, 2.404_825_56_f64, PI * radius * radius * 4.0);
        simulation.run_until(time)?;
        let what = |what: &str| format!("radius {radius}, slip {slip}: {what}");
        let (lacking, expected) =
            (1.0 - simulation.diagnostic("T_mean")?, 4.0 / (root * root) * (-0.3 * root * root).exp());
        // Unlike the flow, a scalar has no law of its own for narrow gaps.
        if radius > 6.0 {
            report.check(what("solute still lacking"), lacking, expected, Bound::Percent(2.0), "Bessel series");
        }
        run_until_steady(&mut simulation)?;
        let speed = 1e-3 * radius * (radius + 4.0 * slip) / 8.0;
        report.check(
            what("mean speed"),
            simulation.diagnostic("liquid_velocity_y")?,
            speed,
            Bound::Percent(percent),
            SOURCE,
        );
        report.check(what("volume"), simulation.diagnostic("liquid_volume")?, volume, Bound::Percent(0.1), "πR²L");
        // The cut cells whose centres are in the solid take no part in the momentum.
        let driven = PI * radius.round().powi(2) * 4.0 * 1e-3;
        report.check(
            what("force"),
            simulation.diagnostic("solid_1_force_y")?,
            driven,
            Bound::Percent(1.0),
            "its drive",
        );
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_pipe_and_a_long_bubble_are_as_in_theory() {
        assert_passes(pipe(&cpu()));
        assert_passes(films(&BUBBLES[2..], 24, &cpu()));
    }
}
