//! A drop spreads on a sphere, in 3D, until it is a spherical cap.

use std::f64::consts::PI;

use super::angle::cap_radius;
use crate::Result;
use crate::verify::contour::enclosed_volume;
use crate::verify::harness::{Bench, curve, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};

/// A quarter of the problem, with a solid of this radius and this angle.
const CASE: &str = include_str!("../../../cases/spreading_on_sphere.toml");
const SOLID: f64 = 9.0;
const ANGLE: f64 = PI / 4.0;
const END: f64 = 40.0;

pub(crate) fn final_radius(bench: &Bench) -> Result<Report> {
    let mut simulation = bench.start(CASE)?;
    let free_radius = (3.0 * enclosed_volume(&mut simulation)? / PI).cbrt();
    let cap = free_radius * cap_radius(3, SOLID / free_radius, ANGLE);
    let exact = SOLID * (cap * ANGLE.sin()).atan2(SOLID - cap * ANGLE.cos()).sin();

    let times = times(END, 80);
    let radii = sample(&mut simulation, &times, |simulation| {
        let height = 4.0 * simulation.diagnostic("wetted_area")? / (2.0 * PI * SOLID);
        Ok((height * (2.0 * SOLID - height)).sqrt())
    })?;
    let (mut report, mut plot) = (Report::default(), Plot::new("spreading_on_sphere", "time", "wetted radius / R"));
    report.check(
        format!("wetted radius at t = {END}"),
        radii[radii.len() - 1],
        exact,
        Bound::Percent(3.0),
        "spherical cap",
    );
    plot.ours("Meniscus", curve(&times, &radii));
    plot.reference("spherical cap", [(END, exact)]);
    report.plots.push(plot);
    Ok(report)
}
