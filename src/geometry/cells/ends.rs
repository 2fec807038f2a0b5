//! The open faces of the box, and the cells beside them.

use super::cut::Cut;
use crate::grid::{Coordinates, Grid, Site, moved};

/// The axis and side of each open end.
pub(crate) fn open_ends(grid: &Grid) -> impl Iterator<Item = (usize, usize)> {
    (0..2 * grid.dim).map(|n| (n / 2, n % 2)).filter(|&(axis, side)| grid.ends[axis][side].is_open())
}

pub(crate) fn face_name(axis: usize, side: usize) -> String {
    format!("{}_{}", ["x", "y", "z"][axis], ["min", "max"][side])
}

/// The slab's own cells whose face on one end is open, with the face's entry.
pub(crate) fn beside(cut: &Cut, axis: usize, side: usize) -> impl Iterator<Item = (Coordinates, usize)> {
    let with_face = move |at| (at, cut.grid.entry(Site::Face(axis), moved(at, axis, side as isize)));
    cut.grid.layer(axis, side).map(with_face).filter(|&(at, face)| cut.aperture[face] != 0.0 && cut.slab.owns(at))
}
