//! A drop spreads on a sphere, in a half plane and in 3D on the same cells.

use std::f64::consts::PI;

use crate::verify::harness::{Bench, curve, largest, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

/// The drop has a radius of 1. The 3D case is a quarter.
fn start(dim: usize, per_radius: usize, bench: &Bench) -> Result<Simulation> {
    let list = |across: f64, along: f64| format!("{:?}", &[across, across, along][3 - dim..]);
    bench.start(&format!(
        "domain = {{ axisymmetric = {}, size = {}, cells = {} }}
         liquid = {{ density = 1, viscosity = 0.2 }}
         ambient = {{ density = 0.001, viscosity = 0.002 }}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry' {} }}
         solid = [{{ shape = 'sphere', center = {}, radius = 1.5, contact_angle = 60, slip_length = 0.1 }}]
         drop = [{{ shape = 'sphere', center = {}, radius = 1 }}]
         time.steps = 1",
        dim == 2,
        list(2.0, 3.5),
        list(2.0 * per_radius as f64, 3.5 * per_radius as f64),
        if dim == 3 { ", z = 'symmetry'" } else { "" },
        list(0.0, 0.03),
        list(0.0, 2.0),
    ))
}

fn compare(per_radius: usize, end: f64, bench: &Bench) -> Result<Report> {
    let (mut report, mut plot) = (Report::default(), Plot::new("round_sphere", "time", "wetted area / R²"));
    let (times, names) = (times(end, 40), ["wetted_area", "liquid_volume", "free_energy", "spreading_radius"]);
    let [round, whole] = [(2, 1.0), (3, 4.0)].map(|(dim, parts)| {
        sample(&mut start(dim, per_radius, bench)?, &times, |simulation| {
            let value =
                |name: &str| Ok(simulation.diagnostic(name)? * if name.ends_with("radius") { 1.0 } else { parts });
            names.into_iter().map(value).collect::<Result<Vec<f64>>>()
        })
    });
    let (round, whole) = (round?, whole?);
    let column = |rows: &[Vec<f64>], n: usize| rows.iter().map(|row| row[n]).collect::<Vec<_>>();
    for (n, name) in names.into_iter().enumerate() {
        let points = (0..times.len()).map(|k| (times[k], round[k][n], whole[k][n]));
        report.check_worst(&format!("{name}, at t ="), points, Bound::Percent(1.5), "the same in 3D");
    }
    let drift = largest(column(&round, 1).into_iter().map(|volume| volume / round[0][1] - 1.0));
    report.check("change of the liquid's volume", drift, 1e-5, Bound::Below, "rounding in f32");
    // Two spheres of these radii, this far apart, share a lens.
    let (a, b, d) = (1.5, 1.0_f64, 1.97);
    let lens = PI * (a + b - d).powi(2) * (d * d + 2.0 * d * (a + b) - 3.0 * (a - b).powi(2)) / (12.0 * d);
    report.check("first volume", round[0][1], 4.0 / 3.0 * PI - lens, Bound::Percent(2.5), "geometry");
    plot.ours("axisymmetric", curve(&times, &column(&round, 0)));
    plot.reference("3D", curve(&times, &column(&whole, 0)));
    report.plots.push(plot);
    Ok(report)
}

pub(crate) fn against_3d(bench: &Bench) -> Result<Report> {
    compare(24, 5.0, bench)
}

#[cfg(test)]
mod tests {
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_half_plane_agrees_with_3d() {
        assert_passes(super::compare(16, 1.5, &cpu()));
    }
}
