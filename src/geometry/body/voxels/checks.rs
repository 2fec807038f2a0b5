//! Warns of a domain that does not suit its image.

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use super::block::Block;
use crate::geometry::body::frame::{Frame, brief};
use crate::geometry::body::lattice::unflatten;

/// Voxels this much longer than wide are more than the rounding of cell counts.
const STRETCHED: f64 = 1.02;

/// A voxel this many cells deep on the wrong side belongs to a part that is gone, not to one that was rounded.
const LOST: f64 = 1.0;

/// A warning if the voxels do not come out in the shape that the file states, or else as cubes. An axis with one voxel
/// is drawn out on purpose.
pub(super) fn stretch(counts: USizeVec3, stated: Option<DVec3>, frame: &Frame) -> Option<String> {
    let axes = || (0..frame.dim()).filter(|&axis| counts[axis] > 1);
    let (size, voxel) = (frame.bounds().max * frame.spacing, stated.unwrap_or(DVec3::ONE));
    let is_stretched = |scales: DVec3| axes().any(|a| axes().any(|b| scales[a] > STRETCHED * scales[b]));
    let list = |of: DVec3| axes().map(|axis| brief(of[axis])).collect::<Vec<_>>().join(" x ");
    let (counts, whole) = (counts.as_dvec3(), counts.as_dvec3() * voxel);
    is_stretched(size / whole).then(|| {
        let but = stated.map_or(String::new(), |voxel| format!(", but the file states {}", list(voxel)));
        format!(
            "is stretched to fill the domain: its {} voxels each measure {}{but}. To keep its shape, give \
             `domain.size` the proportions {}, or use `crop`",
            list(counts),
            list(size / counts),
            list(whole)
        )
    })
}

/// A warning about the parts and gaps of the image that the grid cannot hold.
pub(super) fn losses(inside: &Block<bool>, distance: &Block<f32>, frame: &Frame) -> Option<String> {
    let size = frame.bounds().max / inside.counts.as_dvec3();
    let centre = |index: usize| (unflatten(index, inside.counts).as_dvec3() + 0.5) * size;
    let (count, (_, worst)) = (inside.values.par_iter().enumerate())
        .map(|(index, &inside)| (distance.between(centre(index)) * if inside { 1.0 } else { -1.0 }, index))
        .filter(|&(depth, _)| depth > LOST)
        .map(|lost| (1_usize, lost))
        .reduce_with(|a, b| (a.0 + b.0, if a.1 > b.1 { a.1 } else { b.1 }))?;
    Some(format!(
        "has walls or gaps too thin for the grid, as near {}: {count} of its {} voxels are lost. More cells keep them",
        frame.place(centre(worst)),
        inside.values.len()
    ))
}
