//! A drop bounces on a film of air, after Gabbard, Agüero, Cimpeanu, Kuehr, Silver, Barotta, Galeano-Rios and Harris,
//! J. Fluid Mech. (2025), arXiv:2505.00902. R = σ = ρ = 1. The expected values are those of their simulations.

use crate::verify::harness::Bench;
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

const SOURCE: &str = "Gabbard et al. 2025";
const GRAVITY: f64 = 0.0189;

/// The Weber and Ohnesorge numbers, and the restitution.
type Impact = [f64; 3];

const IMPACTS: [Impact; 6] = [
    [1.389, 0.03038, 0.7201],
    [1.389, 0.3038, 0.3899],
    [0.3728, 0.01519, 0.8582],
    [2.683, 0.01519, 0.6611],
    [0.3728, 0.3038, 0.475],
    [2.683, 0.07594, 0.557],
];

/// Of the centroid, from its height on touching the floor.
fn energy(simulation: &mut Simulation) -> Result<f64> {
    let speed = simulation.diagnostic("liquid_velocity_z")?;
    Ok(0.5 * speed * speed + GRAVITY * (simulation.diagnostic("liquid_centroid_z")? - 1.0))
}

/// A quarter of the drop. The floor is the box's, or a plane that lies `offset` cells above a face of the grid.
fn restitution([weber, ohnesorge, _]: Impact, per_radius: usize, offset: Option<f64>, bench: &Bench) -> Result<f64> {
    let (cell, side) = (1.0 / per_radius as f64, (7 * per_radius).div_ceil(4));
    let cells = [side, side, (7 * per_radius).div_ceil(2)];
    let mut simulation = bench.start(&format!(
        "domain = {{ origin = [0, 0, {}], size = {:?}, cells = {cells:?}, gravity = [0, 0, -{GRAVITY}] }}
         liquid = {{ density = 1, viscosity = {ohnesorge} }}
         ambient = {{ density = 0.00139, viscosity = 0.00031 }}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry', z_max = 'symmetry' }}
         wetting.contact_angle = 180
         solid = [{}]
         drop = [{{ shape = 'sphere', center = [0, 0, 1.3], radius = 1 }}]
         initial.velocity = [0, 0, '-{} * (0.5 - 0.5*tanh((sqrt(x^2 + y^2 + (z - 1.3)^2) - 1.2) * 20))']
         time.steps = 1",
        offset.map_or(0.0, |offset| -(1.0 + offset) * cell),
        cells.map(|count| count as f64 * cell),
        offset.map_or("", |_| "{ shape = 'plane', point = [0, 0, 0], normal = [0, 0, 1] }"),
        weber.sqrt(),
    ))?;
    let before = energy(&mut simulation)?;
    // The fall, and then more than the longest contact.
    simulation.run_until(0.3 / weber.sqrt() + 3.1)?;
    Ok((energy(&mut simulation)? / before).sqrt())
}

fn bounces(impacts: &[(Impact, Option<f64>)], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &(impact @ [weber, ohnesorge, expected], offset) in impacts {
        let floor = offset.map_or("box wall".into(), |offset| format!("plane {offset} cells up"));
        let what = format!("We {weber}, Oh {ohnesorge}, {floor}: restitution");
        report.check(what, restitution(impact, 16, offset, bench)?, expected, Bound::Within(0.06), SOURCE);
    }
    Ok(report)
}

pub(crate) fn on_the_box(bench: &Bench) -> Result<Report> {
    bounces(&IMPACTS.map(|impact| (impact, None)), bench)
}

pub(crate) fn on_planes(bench: &Bench) -> Result<Report> {
    bounces(&[(0, 0.3), (0, 0.7), (1, 0.3), (1, 0.7)].map(|(n, offset)| (IMPACTS[n], Some(offset))), bench)
}

pub(crate) fn on_a_fine_grid(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let (water @ [.., expected], oil) = (IMPACTS[2], IMPACTS[1]);
    let [coarse, fine] = [16, 32].map(|per_radius| restitution(water, per_radius, None, bench));
    let what = |[weber, ohnesorge, _]: Impact| format!("We {weber}, Oh {ohnesorge}: error at 32 cells per radius");
    report.check(what(water), (fine? - expected).abs(), (coarse? - expected).abs(), Bound::Below, "the same at 16");
    // This one's film of air is still far thinner than a cell, and its error is no smaller.
    report.check(what(oil), (restitution(oil, 32, None, bench)? - oil[2]).abs(), 0.06, Bound::Below, SOURCE);
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_drop_bounces_as_high_as_published() {
        assert_passes(bounces(&[(IMPACTS[0], None), (IMPACTS[1], None)], &cpu()));
    }
}
