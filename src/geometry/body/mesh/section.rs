//! The outline of a mesh in a planar case.

use glam::DVec3;

use super::polygon;
use crate::geometry::body::frame::{Bounds, Frame, brief};
use crate::geometry::body::tree::{Triangle, area_vector};

/// Moves the mesh along z so that the plane z = 0 cuts through it, clear of any face that lay in that plane.
pub(super) fn align(
    triangles: &mut [Triangle],
    frame: &Frame,
    tolerance: f64,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    let bounds = Bounds::of(triangles.iter().flatten().copied());
    let (low, high, clear) = (bounds.min.z, bounds.max.z, 2.0 * tolerance);
    if high - low < 4.0 * clear {
        return Err("is flat, but a planar case takes the section of a solid by z = 0; extrude it along z".into());
    }
    let has_face = triangles.iter().any(|triangle| triangle.iter().all(|corner| corner.z.abs() < tolerance));
    let level = if high > 2.0 * clear && (has_face || low < -clear) {
        clear
    } else if has_face {
        -clear
    } else {
        let [low, high, middle] = [low, high, bounds.center().z].map(|z| brief(z * frame.spacing));
        notes.push(format!(
            "spans z = {low} to {high} and does not cross z = 0, so its section by z = {middle} is used"
        ));
        bounds.center().z + clear
    };
    triangles.iter_mut().flatten().for_each(|corner| corner.z -= level);
    Ok(())
}

/// The outward normal of a triangle, as long as its area, or in a planar case that of a segment of the outline.
pub(super) fn facing(piece: &Triangle, frame: &Frame) -> DVec3 {
    if frame.planar { (piece[1] - piece[0]).cross(DVec3::Z) } else { area_vector(piece) }
}

/// The segments where z = 0 cuts the triangles, each with the solid on its left.
pub(super) fn outline(triangles: &[Triangle]) -> Vec<Triangle> {
    let segment = |triangle: &Triangle| {
        let [a, b] = polygon::trace(triangle, triangle.map(|corner| corner.z))?.map(|p| p.with_z(0.0));
        Some(if (b - a).cross(DVec3::Z).dot(area_vector(triangle)) > 0.0 { [a, b, b] } else { [b, a, a] })
    };
    triangles.iter().filter_map(segment).collect()
}
