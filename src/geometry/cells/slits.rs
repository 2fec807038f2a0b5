//! Closes the parts of an inlet that are narrower than the interface.
//!
//! A fluid forced through one forms no meniscus. It dissolves, and later gathers into drops far from the inlet.

use super::cut::Cut;
use super::distance::{BAND, Distance};
use super::ends::{beside, face_name, open_ends};
use crate::Result;
use crate::case::{Case, Face, Flow, Opening};
use crate::grid::{Coordinates, Grid, Site};
use crate::parallel::Communicator;

/// Half the width of the interface, in thicknesses.
const HALF_WIDTH: f64 = 2.0;
/// In cells. However thin the interface, a meniscus needs more than three across.
const THIN_HALF_WIDTH: f64 = 2.1;

/// Only where a flow rate is given, which the other parts then carry, and only while those are most of the inlet.
pub(crate) fn close(
    case: &Case,
    cut: &mut Cut,
    distance: &Distance,
    comm: &mut Communicator,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let (Some(two_phase), whole) = (&case.two_phase, cut.slab.whole) else { return Ok(()) };
    let radius = (HALF_WIDTH * two_phase.thickness / case.domain.spacing()).min(BAND - 0.5);
    let radius = if two_phase.is_thin { radius.max(THIN_HALF_WIDTH) } else { radius };
    for (axis, side) in open_ends(&whole) {
        if !matches!(case.boundary[axis][side], Face::Open(Opening { flow: Flow::Rate(_), .. })) {
            continue;
        }
        // Far enough to cover the corners of a wide part.
        let reach = (1.5 * radius).ceil() as isize;
        let offsets = Grid { cells: [1; 3], ..whole }.span(reach, reach).filter(|offset| offset[axis] == 0);
        let offsets: Vec<Coordinates> = offsets.collect();
        let is_roomy = |at: Coordinates, offset: &Coordinates| {
            distance.clearance(Site::Centre.position(std::array::from_fn(|a| at[a] + offset[a]))) > radius - 0.5
        };
        let (wide, narrow): (Vec<_>, Vec<_>) =
            beside(cut, axis, side).partition(|&(at, _)| offsets.iter().any(|offset| is_roomy(at, offset)));
        let area = |faces: &[(_, usize)]| faces.iter().map(|&(_, face)| f64::from(cut.aperture[face].abs())).sum();
        let (kept, closed) = (comm.sum(area(&wide))?, comm.sum(area(&narrow))?);
        if closed < kept {
            narrow.into_iter().for_each(|(_, face)| cut.aperture[face] = 0.0);
            warnings.extend((closed >= 1.0).then(|| {
                format!(
                    "{:.0}% of the inlet {} is narrower than the interface, so the rest carries its flow",
                    (100.0 * closed / (kept + closed)).ceil(),
                    face_name(axis, side)
                )
            }));
        }
    }
    Ok(())
}
