//! Where straight lines cross a surface, and the volume that they measure.

use glam::DVec3;
use rayon::prelude::*;

use crate::geometry::body::frame::Bounds;
use crate::geometry::body::tree::Tree;

/// Enough for about three digits.
const LINES: usize = 2048;

/// The share of `space` within a surface, along lines that cross it from low x to high. `start` gives the number of
/// bodies that hold a point. Beyond `core`, all is as on its faces.
pub(super) fn share(tree: &Tree, space: &Bounds, core: &Bounds, start: impl Fn(DVec3) -> i32 + Sync) -> f64 {
    let inside = |line: usize| {
        // Steps of the golden ratio spread the lines evenly.
        let across = DVec3::new(0.0, (line as f64 + 0.5) / LINES as f64, ((line + 1) as f64 * 0.618_033_989).fract());
        let [from, to] = [0.0, 1.0].map(|x| core.nearest(space.min + space.size() * across.with_x(x)));
        let mut steps = vec![(space.max.x, 0)];
        crossings(tree, from, to, |at, step| steps.push((from.lerp(to, at).x, step)));
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut length, mut last, mut depth) = (0.0, space.min.x, start(from));
        for (x, step) in steps {
            length += if depth > 0 { x - last } else { 0.0 };
            (last, depth) = (x, depth + step);
        }
        length / space.size().x
    };
    (0..LINES).into_par_iter().map(inside).collect::<Vec<_>>().iter().sum::<f64>() / LINES as f64
}

/// Visits each crossing with the fraction of the way, and 1 if it leads in or -1 if it leads out.
pub(super) fn crossings(tree: &Tree, from: DVec3, to: DVec3, mut visit: impl FnMut(f64, i32)) {
    let (way, inverse) = (to - from, (to - from).recip());
    let enter = |node: usize| {
        let bounds = tree.nodes[node].bounds.padded(1e-9);
        let (low, high) = ((bounds.min - from) * inverse, (bounds.max - from) * inverse);
        low.min(high).max_element().max(0.0) <= low.max(high).min_element().min(1.0)
    };
    tree.walk(enter, |index| {
        let [a, b, c] = tree.triangles[index].map(|corner| corner - from);
        // Two triangles get exactly opposite numbers for the edge that they share, so no line slips between.
        let turns = DVec3::new(way.dot(b.cross(c)), way.dot(c.cross(a)), way.dot(a.cross(b)));
        let at = a.dot(b.cross(c)) / turns.element_sum();
        if (turns.min_element() > 0.0 || turns.max_element() < 0.0) && (0.0..=1.0).contains(&at) {
            visit(at, if turns.x > 0.0 { -1 } else { 1 });
        }
    });
}
