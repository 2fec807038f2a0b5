//! Steady flow in a unit square under a sliding lid, at Re = 1000.

use crate::verify::harness::{Bench, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const CASE: &str = "
    domain = { size = [1, 1], cells = [128, 128] }
    liquid = { density = 1, viscosity = 1e-3 }
    boundary.y_max = { type = 'wall', velocity = [1, 0] }
    time.end = 60";

const SOURCE: &str = "Botella and Peyret 1998";
/// u against y at x = ½, and v against x at y = ½, from their spectral solution.
const U: [(f64, f64); 15] = [
    (0.0547, -0.18129),
    (0.0625, -0.20233),
    (0.0703, -0.22290),
    (0.1016, -0.30046),
    (0.1719, -0.38857),
    (0.2813, -0.28037),
    (0.4531, -0.10820),
    (0.5, -0.06206),
    (0.6172, 0.05702),
    (0.7344, 0.18867),
    (0.8516, 0.33722),
    (0.9531, 0.47233),
    (0.9609, 0.51693),
    (0.9688, 0.58084),
    (0.9766, 0.66442),
];
const V: [(f64, f64); 15] = [
    (0.0625, 0.28071),
    (0.0703, 0.29627),
    (0.0781, 0.30991),
    (0.0938, 0.33304),
    (0.1563, 0.37692),
    (0.2266, 0.33399),
    (0.2344, 0.32536),
    (0.5, 0.02580),
    (0.8047, -0.32021),
    (0.8594, -0.42645),
    (0.9063, -0.52644),
    (0.9453, -0.41038),
    (0.9531, -0.35532),
    (0.9609, -0.29369),
    (0.9688, -0.22792),
];

/// The cubic through the four cell centres nearest to `x`, on a line of unit length with this many cells.
fn interpolate(cells: usize, x: f64, value: impl Fn(usize) -> f64) -> f64 {
    let at = x * cells as f64 - 0.5;
    let first = (at as usize).saturating_sub(1).min(cells.saturating_sub(4));
    let nodes = first..cells.min(first + 4);
    let weight = |i: usize| -> f64 {
        nodes.clone().filter(|&j| j != i).map(|j| (at - j as f64) / (i as f64 - j as f64)).product()
    };
    nodes.clone().map(|i| weight(i) * value(i)).sum()
}

pub(crate) fn at_re_1000(bench: &Bench) -> Result<Report> {
    let mut simulation = bench.start(CASE)?;
    simulation.run_until(60.0)?;
    let [nx, ny, _] = simulation.case().domain.cells;
    let (mut report, mut plot) = (Report::default(), Plot::new("cavity", "y for u, x for v", "velocity"));
    for (axis, name, along, reference) in [(0, "u at x = 0.5", "y", U), (1, "v at y = 0.5", "x", V)] {
        let field = simulation.field(Quantity::Velocity(axis))?;
        let on_line = |s: f64| {
            let (x, y) = if axis == 0 { (0.5, s) } else { (s, 0.5) };
            interpolate(ny, y, |j| interpolate(nx, x, |i| field[i + nx * j]))
        };
        let points = reference.map(|(s, expected)| (s, on_line(s), expected));
        report.check_worst(&format!("{name}, worst at {along} ="), points, Bound::Within(0.01), SOURCE);
        plot.ours(name, times(1.0, 128).into_iter().map(|s| (s, on_line(s))));
        plot.reference(SOURCE, reference);
    }
    report.plots.push(plot);
    Ok(report)
}
