//! Opens the ends of a solid that lie on open faces of the box, as if it were drawn longer.

use glam::DVec3;

use super::{MOST_ROUNDING, section};
use crate::geometry::body::frame::{Bounds, Frame, Side};
use crate::geometry::body::tree::Triangle;

/// The cosine between the normals of an end that lies beyond a face, and of that face.
const SQUARE: f64 = 0.9999;

/// The surface without such ends, and the space that they leave closed. `None` if it has none.
pub(super) fn open(surface: &[Triangle], frame: &Frame) -> Option<(Vec<Triangle>, Bounds)> {
    let is_end = |triangle: &Triangle, face: Side| {
        let depths = triangle.map(|corner| frame.depth(corner, face));
        // Rounding can tilt a sliver on the face a long way.
        let least = if depths.iter().all(|depth| depth.abs() <= MOST_ROUNDING) { 0.0 } else { SQUARE };
        triangle.iter().all(|&corner| frame.is_open_at(corner, face))
            && section::facing(triangle, frame).normalize_or_zero().dot(face.outwards()) > least
    };
    let end = |triangle: &Triangle| Side::all().find(|&face| is_end(triangle, face));
    surface.iter().find_map(end)?;

    let (mut kept, mut core, domain) = (Vec::new(), Bounds::ALL, frame.bounds());
    for triangle in surface {
        let inner = |bound: f64, axis: usize, pick: fn(f64, f64) -> f64| {
            triangle.iter().map(|corner: &DVec3| corner[axis]).fold(bound, pick)
        };
        match end(triangle) {
            Some(Side { axis, is_high: false }) => core.min[axis] = inner(core.min[axis].max(0.0), axis, f64::max),
            Some(Side { axis, .. }) => core.max[axis] = inner(core.max[axis].min(domain.max[axis]), axis, f64::min),
            None => kept.push(*triangle),
        }
    }
    Some((kept, core))
}
