//! A meniscus that rises, one that is pushed through a throat, and a drop that hysteresis holds.

use std::f64::consts::PI;

use crate::verify::contour::crossings;
use crate::verify::harness::{Bench, curve, largest, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

/// The apex in mm, every 0.05 s, and at its peak, by the solver BoSSS in Gründing and others (2020).
const RISE: [f64; 14] = [9.2, 12.84, 18.23, 21.82, 23.08, 22.62, 21.29, 19.82, 18.76, 18.3, 18.36, 18.69, 19.06, 19.31];
const PEAK: f64 = 23.10;

pub(crate) fn rise(bench: &Bench) -> Result<Report> {
    let apex = |simulation: &mut Simulation| {
        Ok(1e3 * crossings(simulation)?.iter().map(|point| point.y).fold(f64::NAN, f64::min))
    };
    let times = times(1.5, 150);
    let heights = sample(&mut bench.start(include_str!("../../../cases/capillary_rise.toml"))?, &times, apex)?;
    // Jurin's height is four half gaps, less the liquid in the meniscus.
    let (sine, cosine) = 30f64.to_radians().sin_cos();
    let rest = 5.0 * (4.0 - (2.0 - sine - cosine.asin() / cosine) / (2.0 * cosine));
    let (mut report, mut plot) = (Report::default(), Plot::new("capillary_rise", "time / s", "apex / mm"));
    report.check("peak height", largest(heights.iter().copied()), PEAK, Bound::Percent(3.0), "BoSSS");
    report.check("height at rest", heights[150], rest, Bound::Percent(3.0), "Jurin's law");
    plot.ours("16 cells per half gap", curve(&times, &heights));
    plot.reference("BoSSS", (0..).map(|n| 0.05 * f64::from(n)).zip(RISE));
    report.plots.push(plot);
    Ok(report)
}

/// Half of the gap between two cylinders, in cells. The liquid that is pushed in does not wet them.
pub(crate) fn throat(bench: &Bench) -> Result<Report> {
    let (radius, half_gap, angle) = (20.0, 12.0, 135f64);
    let text = format!(
        "domain = {{ size = [72, 28], cells = [72, 28] }}
         liquid = {{ density = 1, viscosity = 1 }}
         ambient = {{ density = 1, viscosity = 0.1 }}
         interface.tension = 1
         boundary = {{ x_min = {{ type = 'inlet', flow_rate = 0.006 }}, x_max = 'pressure', y = 'symmetry' }}
         solid = [{{ shape = 'sphere', center = [30, {}], radius = {radius}, contact_angle = {angle} }}]
         drop = [{{ shape = 'plane', point = [32, 0], normal = [1, 0] }}]
         time.steps = 1",
        radius + half_gap
    );
    let pressures = sample(&mut bench.start(&text)?, &times(4e4, 80)[2..], |simulation| {
        simulation.diagnostic("capillary_pressure")
    })?;
    let (entry, mut report) = (entry_pressure(radius, half_gap, angle), Report::default());
    report.check("entry pressure", largest(pressures), entry, Bound::Percent(5.0), "Young-Laplace");
    Ok(report)
}

/// Purcell's, over σ, for a liquid that meets two cylinders at this angle.
pub(super) fn entry_pressure(radius: f64, half_gap: f64, angle: f64) -> f64 {
    let (sine, cosine) = angle.to_radians().sin_cos();
    (((radius + half_gap).powi(2) - (radius * sine).powi(2)).sqrt() + radius * cosine).recip()
}

/// A row of posts with gaps of 4 cells, at a capillary number of 1e-3 in the gap.
pub(crate) fn narrow_throats(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (radius, angle, [x, y]) in [
        (8.0, 135.0, [0.0, 0.0]),
        (8.0, 150.0, [0.3, 0.5]),
        (8.0, 120.0, [0.5, 0.25]),
        (8.0, 180.0, [0.0, 0.0]),
        (4.0, 140.0, [0.2, 0.1]),
        (12.0, 160.0, [0.7, 0.35]),
    ] {
        let (cells, rate) = ([44.0, 2.0 * radius + 4.0], 0.004);
        let text = format!(
            "domain = {{ origin = [-20, 0], size = {cells:?}, cells = {cells:?} }}
             liquid = {{ density = 1, viscosity = 1 }}
             ambient = {{ density = 1, viscosity = 1 }}
             interface.tension = 1
             boundary = {{ x_min = {{ type = 'inlet', flow_rate = {rate} }}, x_max = 'pressure', y = 'periodic' }}
             solid = [{{ shape = 'sphere', center = [{x}, {y}], radius = {radius}, contact_angle = {angle} }}]
             drop = [{{ shape = 'plane', point = [{}, 0], normal = [1, 0] }}]
             time.steps = 1",
            -0.3 * radius
        );
        let times = times((3.5 * radius + 10.0) / rate, 80);
        let pressures = sample(&mut bench.start(&text)?, &times[4..], |it| it.diagnostic("capillary_pressure"))?;
        let what = format!("{angle}°, posts of radius {radius} about [{x}, {y}]: entry pressure");
        report.check(what, largest(pressures), entry_pressure(radius, 2.0, angle), Bound::Percent(6.0), "Purcell");
    }
    Ok(report)
}

/// A half disc with a radius of 20 cells, under a sideways force, on the floor of the box and on an immersed plane.
pub(crate) fn hysteresis(bench: &Bench) -> Result<Report> {
    let (holding, weight) = (70f64.to_radians().cos() - 110f64.to_radians().cos(), 0.99 * 0.5 * PI * 400.0);
    let mut report = Report::default();
    for (floor, tilt) in [("box wall", 0f64), ("plane tilted 20°", 20.0)] {
        let ((sine, cosine), depth) = (tilt.to_radians().sin_cos(), (0.6 * tilt) as usize);
        for (fraction, most, bound) in [(0.7, 0.5, Bound::Below), (1.3, 5.0, Bound::Above)] {
            let gravity = fraction * holding / weight;
            let text = format!(
                "domain = {{ origin = [-30, -{depth}], size = {cells:?}, cells = {cells:?}, gravity = {:?} }}
                 liquid = {{ density = 1, viscosity = 1 }}
                 ambient = {{ density = 0.01, viscosity = 0.01 }}
                 interface.tension = 1
                 wetting = {{ advancing_angle = 110, receding_angle = 70 }}
                 solid = [{}]
                 drop = [{{ shape = 'sphere', center = [0, 0], radius = 20 }}]
                 time.steps = 1",
                [gravity * cosine, gravity * sine],
                if tilt > 0.0 {
                    format!("{{ shape = 'plane', point = [0, 0], normal = [{}, {cosine}] }}", -sine)
                } else {
                    String::new()
                },
                cells = [96, 32 + 2 * depth],
            );
            let places = sample(&mut bench.start(&text)?, &[500.0, 1500.0], |simulation| {
                simulation.diagnostic("liquid_centroid_x")
            })?;
            let what = format!("{floor}, {fraction} of the holding force: cells moved from t = 500 to 1500");
            report.check(what, (places[1] - places[0]).abs(), most, bound, "Furmidge");
        }
    }
    Ok(report)
}

/// A drop presses on a solid with Laplace's pressure as much as its contact lines lift it, so only its weight is left.
pub(crate) fn weight_on_a_solid(bench: &Bench) -> Result<Report> {
    const CASE: &str = "
        domain = { origin = [-40, -22], size = [80, 80], cells = [80, 80], gravity = [0, -5e-4] }
        liquid = { density = 1, viscosity = 0.5 }
        ambient = { density = 0.1, viscosity = 0.05 }
        interface.tension = 1
        solid = [{ shape = 'sphere', center = [0, 0], radius = 18, contact_angle = 70 }]
        drop = [{ shape = 'sphere', center = [0, 22], radius = 20 }]
        time.steps = 1";
    let (mut simulation, mut report) = (bench.start(CASE)?, Report::default());
    simulation.run_until(800.0)?;
    let expected = 5e-4 * (0.1 * PI * 18.0 * 18.0 - 0.9 * simulation.diagnostic("liquid_volume")?);
    let force = simulation.diagnostic("solid_1_force_y")?;
    report.check(
        "force on a cylinder under a drop, over σ",
        force,
        expected,
        Bound::Within(0.03),
        "weight and buoyancy",
    );
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_meniscus_rises_to_jurins_height() {
        assert_passes(rise(&cpu()));
    }

    #[test]
    fn a_throat_takes_the_young_laplace_pressure() {
        assert_passes(throat(&cpu()));
        assert_passes(narrow_throats(&cpu()));
    }

    #[test]
    fn hysteresis_holds_a_drop_up_to_furmidges_force() {
        assert_passes(hysteresis(&cpu()));
    }

    #[test]
    fn a_solid_bears_the_weight_of_a_drop() {
        assert_passes(weight_on_a_solid(&cpu()));
    }
}
