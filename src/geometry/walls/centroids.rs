//! What a cut face's velocity gains when it is read at the centroid of the face's open part, not at its centre.

use crate::geometry::cells::cut::Cut;
use crate::geometry::cells::distance::Distance;
use crate::geometry::cells::fraction;
use crate::geometry::stencils::{Stencils, merge_terms};
use crate::grid::{Site, moved};

/// Each stencil interpolates towards the next open faces, and leaves out the face's own value.
pub(crate) fn stencils(cut: &Cut, distance: &Distance) -> Stencils<()> {
    let (grid, mut stencils) = (cut.grid, Stencils::default());
    for (axis, at) in (0..grid.dim).flat_map(|axis| cut.slab.cells().map(move |at| (axis, at))) {
        let (site, own) = (Site::Face(axis), grid.entry(Site::Face(axis), at));
        if cut.aperture[own] == 0.0 || cut.aperture[own] == 1.0 || (at[axis] == 0 && !grid.is_periodic(axis)) {
            continue;
        }
        let offsets = fraction::centroid(fraction::face(&distance.corners(at), axis, 0));
        let mut terms = Vec::new();
        for (b, offset) in [1, 2].map(|n| (axis + n) % 3).into_iter().zip(offsets).filter(|&(b, _)| b < grid.dim) {
            let next = grid.fold(site, moved(at, b, offset.signum() as isize)).0;
            if cut.signed(site, next) != 0.0 {
                terms.extend([(grid.entry(site, next), offset.abs()), (own, -offset.abs())]);
            }
        }
        merge_terms(&mut terms);
        stencils.push(own, terms, ());
    }
    stencils
}
