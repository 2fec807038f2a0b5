//! Single-phase flow through porous media: permeability, drag, and the pressure solve in a maze.

use std::f64::consts::PI;

use crate::Result;
use crate::verify::harness::{Bench, run_until_steady};
use crate::verify::report::{Bound, Report};

/// Solid fraction and F/μU of a square array of cylinders, from Sangani and Acrivos (1982), table 1.
const CYLINDERS: [(f64, f64); 4] = [(0.05, 15.56), (0.2, 51.53), (0.3, 102.9), (0.4, 217.89)];
/// Solid fraction and F/6πμaU of a simple cubic array of spheres, from Zick and Homsy (1982), table 2.
const SPHERES: [(f64, f64); 3] = [(0.125, 4.292), (0.343, 15.4), (0.45, 28.1)];

/// One body in a periodic unit cell. Mirrors through it stand for the rest, across the flow.
fn array(report: &mut Report, dim: usize, (fraction, drag): (f64, f64), bench: &Bench) -> Result<()> {
    let radius = if dim == 2 { (fraction / PI).sqrt() } else { (0.75 * fraction / PI).cbrt() };
    let text = format!(
        "domain = {{ size = {:?}, cells = {:?}, body_force = {:?} }}
         liquid = {{ density = 1e-3, viscosity = 1 }}
         boundary = {{ x = 'periodic', y = 'symmetry'{} }}
         solid = [{{ shape = 'sphere', center = {:?}, radius = {radius} }}]
         time = {{ steps = 1, steady = 5e-4 }}",
        &[1.0, 0.5, 0.5][..dim],
        &[64, 32, 32][..dim],
        &[1, 0, 0][..dim],
        if dim == 3 { ", z = 'symmetry'" } else { "" },
        &[0.503, 0.0, 0.0][..dim],
    );
    let mut simulation = bench.start(&text)?;
    run_until_steady(&mut simulation)?;
    let (name, expected, source) = match dim {
        2 => ("cylinders", 1.0 / drag, "Sangani and Acrivos"),
        _ => ("spheres", 1.0 / (6.0 * PI * radius * drag), "Zick and Homsy"),
    };
    let (permeability, force) = (simulation.diagnostic("permeability")?, simulation.diagnostic("solid_1_force_x")?);
    report.check(
        format!("{name}, solid fraction {fraction}: permeability"),
        permeability,
        expected,
        Bound::Percent(2.0),
        source,
    );
    let pushed = (1.0 - fraction) / f64::from(1 << (dim - 1));
    report.check(
        format!("{name}, solid fraction {fraction}: drag"),
        force,
        pushed,
        Bound::Percent(2.0),
        "force balance",
    );
    Ok(())
}

fn arrays(dim: usize, published: &[(f64, f64)], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    published.iter().try_for_each(|&row| array(&mut report, dim, row, bench))?;
    Ok(report)
}

pub(crate) fn cylinders(bench: &Bench) -> Result<Report> {
    arrays(2, &CYLINDERS, bench)
}

pub(crate) fn spheres(bench: &Bench) -> Result<Report> {
    arrays(3, &SPHERES, bench)
}

/// A channel of 3 x 3 cells that runs back and forth 16 times. Plain conjugate gradients would need at least one
/// iteration for each of the 500 cells along it.
pub(crate) fn winding_channel(bench: &Bench) -> Result<Report> {
    let baffle = |n: usize| {
        format!("{{ shape = 'box', center = [{}, {}, 15], size = [3, 60, 99] }}", 4.8 + 6.0 * n as f64, 33 * (n % 2))
    };
    let text = format!(
        "domain = {{ size = [97, 33, 31], cells = [97, 33, 31] }}
         liquid = {{ density = 1, viscosity = 1 }}
         boundary = {{ x_min = {{ type = 'inlet', flow_rate = 0.01 }}, x_max = 'pressure' }}
         solid = [{{ shape = 'box', center = [48, 16, 15.7], size = [200, 99, 3], invert = true }}, {}]
         time.steps = 1",
        (0..15).map(baffle).collect::<Vec<_>>().join(", ")
    );
    let (mut simulation, mut most, mut report) = (bench.start(&text)?, 0f64, Report::default());
    for steps in [0, 8, 16] {
        simulation.run_to_step(steps)?;
        most = most.max(simulation.diagnostic("pressure_iterations")?);
    }
    report.check("most pressure iterations", most, 100.0, Bound::Below, "a fifth of its length");
    report.check("outflow", -simulation.diagnostic("flow_rate_x_max")?, 0.01, Bound::Percent(0.1), "continuity");
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn periodic_arrays_have_the_published_permeability() {
        assert_passes(arrays(2, &CYLINDERS[3..], &cpu()));
        assert_passes(arrays(3, &SPHERES[2..], &cpu()));
    }

    /// Grains that overlap at random leave crevices of every shape, most of them narrower than a cell.
    #[test]
    fn two_fluids_stay_bounded_in_crevices() {
        let case = (crate::bench::select(&["rock".into()], false).unwrap()[0].build)(40).unwrap();
        let mut simulation = crate::Simulation::new(&case, &cpu().options).unwrap();
        simulation.run_to_step(40).unwrap();
        // Tension over viscosity is the most that capillarity can drive.
        assert!(simulation.diagnostic("max_speed").unwrap() < 0.03 / 3e-3);
        assert!(simulation.field(crate::Quantity::Phase).unwrap().iter().all(|c| c.abs() < 1.25));
    }

    #[test]
    fn the_pressure_solve_copes_with_a_winding_channel() {
        assert_passes(winding_channel(&cpu()));
    }
}
