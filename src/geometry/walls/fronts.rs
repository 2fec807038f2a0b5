//! The halo of the phase where a fluid is meant to enter, or on a porous plate. That fluid wets the face fully, and so enters behind a whole
//! interface.

use super::contact::WallPoint;
use super::openings::{Entering, Openings};
use crate::geometry::cells::cut::Cut;
use crate::geometry::stencils::Stencils;
use crate::grid::{Site, moved};

pub(crate) fn fronts(openings: &Openings, cut: &Cut, is_thin: bool) -> Stencils<WallPoint> {
    let (grid, mut fronts) = (cut.grid, Stencils::default());
    let image = |at| grid.fold(Site::Centre, at).0;
    for port in openings.ports.iter().filter(|port| port.is_source || port.is_seeded || port.is_plate) {
        for (&cell, &Entering { cosine, .. }) in port.cells.targets.iter().zip(&port.cells.data) {
            let point = WallPoint { reach: 0.5, depth: 0.5, cosine, near_terms: 1, ..WallPoint::default() };
            let own = grid.coordinates(cell as usize);
            // A thin interface also reads along diagonals, and so past the mirrors and periods around the face.
            let sides =
                (0..2 * grid.dim).filter(|n| is_thin && n / 2 != port.axis && !grid.ends[n / 2][n % 2].is_open());
            let past = sides.map(|n| moved(own, n / 2, 2 * (n as isize % 2) - 1)).filter(|&at| image(at) != at);
            for at in [own].into_iter().chain(past).filter(|&at| cut.is_real(Site::Centre, at)) {
                let halo = grid.index(moved(at, port.axis, 2 * port.side as isize - 1));
                fronts.push(halo, [(grid.index(image(at)), 1.0)], point);
            }
        }
    }
    fronts
}
