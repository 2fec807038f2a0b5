//! What a cut face's velocity gains when it is read at the centroid of the face's open part, not at its centre.

use super::wall::Walls;
use crate::geometry::cells::fraction;
use crate::geometry::stencils::{Stencils, merge_terms};
use crate::grid::{Site, moved};

/// Each stencil interpolates towards the next open faces, and leaves out the face's own value.
pub(crate) fn stencils(walls: &Walls) -> Stencils<()> {
    let (cut, distance) = (walls.cut, walls.distance);
    let (grid, mut stencils) = (cut.grid, Stencils::default());
    for (axis, at) in (0..grid.dim).flat_map(|axis| cut.slab.cells().map(move |at| (axis, at))) {
        let (site, own) = (Site::Face(axis), grid.entry(Site::Face(axis), at));
        if cut.aperture[own] == 0.0 || cut.aperture[own] == 1.0 || (at[axis] == 0 && !grid.is_periodic(axis)) {
            continue;
        }
        let offsets = fraction::centroid(fraction::face(&distance.corners(at), axis, 0));
        let across = [1, 2].map(|n| (axis + n) % 3).into_iter().zip(offsets).filter(|&(b, _)| b < grid.dim);
        let beside =
            across.clone().map(|(b, offset)| (grid.fold(site, moved(at, b, offset.signum() as isize)).0, offset.abs()));
        let mut terms = Vec::new();
        if cut.aperture[own] < 0.0 && walls.is_bare(axis, at) {
            // With no value at its centre, the velocity is taken to grow with the distance from the wall.
            let mut centroid = site.position(at);
            across.for_each(|(b, offset)| centroid[b] += offset);
            let (height, real) = (distance.at(centroid).max(0.0), beside.filter(|&(next, _)| cut.is_real(site, next)));
            let total: f64 = real.clone().map(|(next, offset)| offset * distance.at(site.position(next))).sum();
            let gain = height / total.max(height * real.clone().map(|(_, offset)| offset).sum::<f64>()).max(1e-9);
            terms.extend(real.map(|(next, offset)| (grid.entry(site, next), offset * gain)));
        } else {
            for (next, offset) in beside.filter(|&(next, _)| cut.signed(site, next) != 0.0) {
                terms.extend([(grid.entry(site, next), offset), (own, -offset)]);
            }
        }
        merge_terms(&mut terms);
        stencils.push(own, terms, ());
    }
    stencils
}
