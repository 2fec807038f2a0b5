//! Nothing leaks, and a free drop stays as it is. Lengths are in cells.

use std::f64::consts::PI;

use crate::verify::contour::enclosed_volume;
use crate::verify::harness::Bench;
use crate::verify::report::{Bound, Report};
use crate::{Precision, Quantity, Result};

const DROP_ON_TURNING_CYLINDER: &str = "
    domain = { size = [40, 40], cells = [40, 40] }
    liquid = { density = 1, viscosity = 0.3 }
    ambient = { density = 0.1, viscosity = 0.05 }
    interface.tension = 1
    boundary.x = 'periodic'
    solid = [{ shape = 'sphere', center = [20.3, 19.6], radius = 8, contact_angle = 50, velocity = ['(19.6 - y) / 400', '(x - 20.3) / 400'] }]
    drop = [{ shape = 'sphere', center = [20, 28], radius = 8 }]
    time.steps = 1";

/// `liquid_volume` stays the same, but for rounding, while a drop rides on an immersed solid.
pub(crate) fn beside_a_solid(bench: &Bench) -> Result<Report> {
    let mut simulation = bench.start(DROP_ON_TURNING_CYLINDER)?;
    let before = simulation.diagnostic("liquid_volume")?;
    simulation.run_to_step(10_000)?;
    let drift = simulation.diagnostic("liquid_volume")? / before - 1.0;
    let bound = Bound::Within(if simulation.precision() == Precision::F32 { 1e-4 } else { 1e-12 });
    let mut report = Report::default();
    report.check("relative change of the liquid in 10,000 steps", drift, 0.0, bound, "conservation");
    Ok(report)
}

pub(crate) fn resting_drops(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for dim in [2, 3] {
        resting_drop(dim, 2.0, bench, &mut report)?;
    }
    Ok(report)
}

/// A free drop with a radius of 20 cells at t = 20 μR/σ. Mirrors through its centre stand for the rest of it.
pub(crate) fn resting_drop(dim: usize, laplace_percent: f64, bench: &Bench, report: &mut Report) -> Result<()> {
    let (radius, viscosity) = (20.0, 1.0);
    let text = format!(
        "domain = {{ size = {cells:?}, cells = {cells:?} }}
         liquid = {{ density = 1, viscosity = {viscosity} }}
         ambient = {{ density = 1, viscosity = {viscosity} }}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry'{} }}
         drop = [{{ shape = 'sphere', center = {:?}, radius = {radius} }}]
         time.steps = 1",
        if dim == 3 { ", z = 'symmetry'" } else { "" },
        vec![0; dim],
        cells = vec![40; dim],
    );
    let mut simulation = bench.start(&text)?;
    let before = enclosed_volume(&mut simulation)?;
    simulation.run_until(20.0 * viscosity * radius)?;
    let after = enclosed_volume(&mut simulation)?;
    let curvature = if dim == 2 { (PI / (4.0 * after)).sqrt() } else { 2.0 * (PI / (6.0 * after)).cbrt() };
    let pressure = simulation.field(Quantity::Pressure)?;
    let (jump, currents) =
        (pressure[0] - pressure[pressure.len() - 1], viscosity * simulation.diagnostic("max_speed")?);
    report.check(format!("{dim}D: volume inside C = 0"), after, before, Bound::Percent(2.0), "conservation");
    report.check(format!("{dim}D: pressure jump"), jump, curvature, Bound::Percent(laplace_percent), "Laplace's law");
    report.check(format!("{dim}D: fastest current, μu/σ"), currents, 0.0, Bound::Within(1e-3), "equilibrium");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn liquid_is_conserved_beside_an_immersed_solid() {
        for precision in [Precision::F32, Precision::F64] {
            let mut bench = cpu();
            bench.options.precision = precision;
            assert_passes(beside_a_solid(&bench));
        }
    }

    #[test]
    fn a_free_drop_keeps_its_volume_and_rests_at_laplaces_pressure() {
        assert_passes(resting_drops(&cpu()));
    }
}
