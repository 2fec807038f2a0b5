//! A body force drives two layers of equal depth along a channel.

use glam::DVec2;

use crate::verify::contour::liquid_fractions;
use crate::verify::harness::{Bench, centres, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const FORCE: f64 = 0.01;
const VISCOSITIES: [f64; 2] = [1.0, 0.01];

/// The densities do not enter the steady flow. With these, both layers have settled by t = 1.5.
const CASE: &str = "
    domain = { size = [0.03125, 1], cells = [4, 128], body_force = [0.01, 0] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 0.01, viscosity = 0.01 }
    interface = { tension = 1, viscosity_mean = 'harmonic' }
    boundary.x = 'periodic'
    drop = [{ shape = 'plane', point = [0, 0.5], normal = [0, 1] }]
    time.end = 1.5";

/// The stress is linear across the channel, and zero at the height that brings both walls to rest.
fn exact_speed(y: f64) -> f64 {
    let [lower, upper] = VISCOSITIES;
    let peak = (upper + 3.0 * lower) / (4.0 * (lower + upper));
    let rise = |y: f64| FORCE * y * (peak - 0.5 * y);
    if y < 0.5 { rise(y) / lower } else { (rise(y) - rise(1.0)) / upper }
}

pub(crate) fn in_a_channel(bench: &Bench) -> Result<Report> {
    let mut simulation = bench.start(CASE)?;
    simulation.run_until(1.5)?;
    let speed = simulation.field(Quantity::Velocity(0))?;
    let [a, b] = VISCOSITIES;
    let exact = FORCE / 96.0 * (a * a + 14.0 * a * b + b * b) / (a * b * (a + b));

    let (mut report, mut plot) = (Report::default(), Plot::new("two_layers", "height", "speed"));
    let flow_rate = speed.iter().sum::<f64>() / speed.len() as f64;
    report.check("flow rate", flow_rate, exact, Bound::Percent(3.0), "exact solution");
    let profile = centres(&simulation).into_iter().map(|centre| centre.y).zip(speed);
    plot.ours("Meniscus", profile.step_by(simulation.case().domain.cells[0]));
    plot.reference("exact", times(1.0, 24).into_iter().map(|y| (y, exact_speed(y))));
    report.plots.push(plot);
    Ok(report)
}

/// The walls are the box's, or immersed. Those rise by `rise` cells over the box's `length`, to join their own image.
pub(crate) fn on_32_cells(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (length, rise, offset) in
        [(4.0, 0.0, 0.0), (4.0, 0.0, 0.3), (4.0, 0.0, 0.5), (176.0, 44.0, 0.2), (96.0, 48.0, 0.4), (60.0, 60.0, 0.1)]
    {
        let (along, is_box) = (DVec2::new(length, rise).normalize(), offset == 0.0);
        let height = if is_box { 32.0 } else { f64::max(rise, 44.0) };
        // From the middle of the channel, in cells.
        let across = format!("(mod(y - {rise}/{length} * x - {offset}, {height}) - {height}/2) * {}", along.x);
        let walls =
            format!("boundary.y = 'periodic'\nsolid = [{{ shape = 'formula', distance = '16 - abs({across})' }}]");
        // Cells of side 1, with the time scale of the case above.
        let mut simulation = bench.start(&format!(
            "domain = {{ size = {cells:?}, cells = {cells:?}, body_force = {:?} }}
             liquid = {{ density = 1, viscosity = 1 }}
             ambient = {{ density = 0.01, viscosity = 0.01 }}
             interface.tension = 0.1
             boundary.x = 'periodic'
             {}
             drop = [{{ shape = 'formula', distance = '{across}' }}]
             time.steps = 1",
            (1e-4 * FORCE * along).to_array(),
            if is_box { "" } else { &walls },
            cells = [length, height],
        ))?;
        simulation.run_until(3000.0)?;
        let (speeds, liquid) = (simulation.field(Quantity::Velocity(0))?, liquid_fractions(&mut simulation)?);
        let ambient =
            simulation.field(Quantity::FluidFraction)?.iter().zip(&liquid).map(|(all, it)| all - it).collect();
        let name = format!("tilted {:.0}°, {offset} cells up", along.to_angle().to_degrees());
        for (fluid, first, fractions) in [("liquid", 0, liquid), ("ambient", 100, ambient)] {
            let exact = (first..first + 100).map(|n| exact_speed((f64::from(n) + 0.5) / 200.0)).sum::<f64>() / 100.0;
            let (unit, bound) = (1e-4 * 32.0 * 32.0 * along.x, Bound::Percent(10.0));
            let mean = fractions.iter().zip(&speeds).map(|(fraction, u)| fraction * u).sum::<f64>()
                / fractions.iter().sum::<f64>();
            report.check(format!("{name}: mean speed of the {fluid}"), mean / unit, exact, bound, "exact solution");
            // A column counts the interface's tail with its fluid.
            if is_box {
                let key = format!("{fluid}_velocity_x");
                report.check(
                    format!("{name}: {key}"),
                    simulation.diagnostic(&key)? / unit,
                    exact,
                    bound,
                    "exact solution",
                );
            }
        }
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn two_layers_carry_the_exact_flow() {
        assert_passes(in_a_channel(&cpu()));
        assert_passes(on_32_cells(&cpu()));
    }
}
