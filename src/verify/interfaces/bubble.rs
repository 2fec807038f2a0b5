//! The rising bubble of Hysing, Turek, Kuzmin, Parolini, Burman, Ganesan and Tobiska, Int. J. Numer. Meth. Fluids 60
//! (2009) 1259, on 128 cells across. The expected values are those of their code MooNMD, on its finest grid.

use std::f64::consts::PI;

use crate::verify::contour::{liquid_fractions, perimeter};
use crate::verify::harness::{Bench, centres, curve, largest, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

const SOURCE: &str = "Hysing et al. 2009";

/// The right half of case 1.
const CASE: &str = "
    domain = { size = [0.5, 2], cells = [64, 256], gravity = [0, -0.98] }
    liquid = { density = 1000, viscosity = 10 }
    ambient = { density = 100, viscosity = 1 }
    interface.tension = 24.5
    boundary.x = 'symmetry'
    initial.fill = 'liquid'
    bubble = [{ shape = 'sphere', center = [0, 0.5], radius = 0.25 }]
    time.end = 3";
const CASE_2: [&str; 2] = ["ambient={ density = 1, viscosity = 0.1 }", "interface.tension=1.96"];
const BEST: [&str; 1] = ["domain.cells=[96, 384]"];

/// At t = 0.25, 0.5 and so on.
const SPEED_1: [f64; 12] =
    [0.1146, 0.1964, 0.2357, 0.2409, 0.2314, 0.2186, 0.2068, 0.1979, 0.1929, 0.1915, 0.1924, 0.1938];
const CIRCULARITY_1: [f64; 12] =
    [1.0000, 0.9994, 0.9922, 0.9702, 0.9406, 0.9160, 0.9032, 0.9020, 0.9079, 0.9151, 0.9197, 0.9207];
const SPEED_2: [f64; 12] =
    [0.1381, 0.2275, 0.2501, 0.2382, 0.2253, 0.2220, 0.2286, 0.2385, 0.2289, 0.2177, 0.2144, 0.2132];

/// The height of the centroid, the mean upward speed and the circularity of the region inside C = 0.
fn measure(simulation: &mut Simulation) -> Result<[f64; 3]> {
    let (liquid, speed) = (liquid_fractions(simulation)?, simulation.field(Quantity::Velocity(1))?);
    let heights: Vec<f64> = centres(simulation).iter().map(|centre| centre.y).collect();
    let cells: f64 = liquid.iter().map(|fraction| 1.0 - fraction).sum();
    let mean = |values: &[f64]| {
        liquid.iter().zip(values).map(|(fraction, value)| (1.0 - fraction) * value).sum::<f64>() / cells
    };
    let half_area = cells * simulation.case().domain.spacing().powi(2);
    Ok([mean(&heights), mean(&speed), (2.0 * PI * half_area).sqrt() / perimeter(simulation)?])
}

/// The three curves of [`measure`].
fn rise(times: &[f64], bench: &Bench) -> Result<[Vec<f64>; 3]> {
    let rows = sample(&mut bench.start(CASE)?, times, measure)?;
    Ok(std::array::from_fn(|n| rows.iter().map(|row| row[n]).collect()))
}

fn plot(name: String, axis: &'static str, times: &[f64], ours: &[f64], reference: &[f64]) -> Plot {
    let mut plot = Plot::new(name, "time", axis);
    plot.ours("Meniscus", curve(times, ours));
    plot.reference(SOURCE, (1..).map(|n| 0.25 * f64::from(n)).zip(reference.iter().copied()));
    plot
}

fn case_1_within(percent: f64, name: &str, bench: &Bench) -> Result<Report> {
    let (times, bound, mut report) = (times(3.0, 100), Bound::Percent(percent), Report::default());
    let [height, speed, circularity] = rise(&times, bench)?;
    report.check("peak speed", largest(speed.iter().copied()), 0.24166, bound, SOURCE);
    report.check("height at t = 3", height[times.len() - 1], 1.08175, bound, SOURCE);
    report.check("least circularity", 1.0 / largest(circularity.iter().map(|c| 1.0 / c)), 0.90125, bound, SOURCE);
    report.plots.push(plot(format!("{name}_speed"), "rise speed", &times, &speed, &SPEED_1));
    report.plots.push(plot(format!("{name}_circularity"), "circularity", &times, &circularity, &CIRCULARITY_1));
    Ok(report)
}

pub(crate) fn case_1(bench: &Bench) -> Result<Report> {
    case_1_within(0.5, "bubble", bench)
}

pub(crate) fn case_1_at_best(bench: &Bench) -> Result<Report> {
    case_1_within(0.25, "bubble_best", &bench.with(BEST))
}

pub(crate) fn case_2(bench: &Bench) -> Result<Report> {
    let (times, mut report) = (times(3.0, 100), Report::default());
    let [_, speed, _] = rise(&times, &bench.with(CASE_2))?;
    // The second peak comes near t = 2.
    report.check(
        "first peak of speed",
        largest(speed[..times.len() / 2].iter().copied()),
        0.25022,
        Bound::Percent(3.0),
        SOURCE,
    );
    report.plots.push(plot("bubble_skirted_speed".into(), "rise speed", &times, &speed, &SPEED_2));
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_bubble_rises_as_published() {
        assert_passes(case_1(&cpu()));
    }
}
