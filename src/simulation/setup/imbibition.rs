//! Starts a meniscus on each pressure face whose fluid wets the walls there. With no interface in the box nothing would
//! pull on that fluid, and it would never enter.

use super::initial::{PROFILE_REACH, profile};
use crate::Result;
use crate::case::Case;
use crate::geometry::{Geometry, Port, WallPoint};
use crate::grid::{Coordinates, Site};
use crate::parallel::Communicator;

/// A wall whose cosine is smaller favours neither fluid.
const NEUTRAL: f64 = 1e-6;

pub(crate) fn seed(case: &Case, geometry: &mut Geometry, phase: &mut [f32], comm: &mut Communicator) -> Result<()> {
    let (Geometry { cut, contact, openings, .. }, Some(two_phase)) = (geometry, &case.two_phase) else { return Ok(()) };
    // An inlet says where the flow goes, and the pressure faces are then its outlets.
    if openings.ports.iter().any(|port| port.is_source && port.pressure.is_none()) {
        return Ok(());
    }
    let (grid, thickness) = (cut.grid, two_phase.thickness / case.domain.spacing());
    let highest = openings.ports.iter().filter_map(|port| port.pressure).fold(f64::NEG_INFINITY, f64::max);
    let has_source = openings.ports.iter().any(|port| port.is_source);
    for port in openings.ports.iter_mut().filter(|port| port.pressure.is_some() && port.entering != 0.0) {
        let Port { axis, side, entering, .. } = *port;
        let depth = |at: Coordinates| {
            (grid.placed(Site::Centre.position(at))[axis] - (side * cut.slab.whole.cells[axis]) as f64).abs()
        };
        let pull = |point: &WallPoint| if entering > 0.0 { point.cosine } else { -point.cosine - point.hysteresis };
        let wets = contact.targets.iter().zip(&contact.data).any(|(&ghost, point)| {
            point.area > 0.0 && pull(point) > NEUTRAL && depth(grid.coordinates(ghost as usize)) < 2.0
        });
        let on_face = || port.cells.targets.iter().map(|&cell| entering * f64::from(phase[cell as usize]));
        let seen = comm.all_gather([wets, on_face().any(|c| c > 0.0), on_face().any(|c| c < 0.0)])?;
        let [wets, has_own, has_other] = std::array::from_fn(|n| seen.iter().any(|slab| slab[n]));
        // The ambient is what a face holds by default, so an outlet or a face in two fluids does not ask for it.
        let is_meant = entering > 0.0 || (!has_own && port.pressure == Some(highest));
        if !(wets && has_other && is_meant && (two_phase.is_thin || !port.is_source)) {
            continue;
        }
        for at in grid.span(0, 0).filter(|&at| depth(at) < PROFILE_REACH * thickness) {
            let (i, front) = (grid.index(at), profile(two_phase.free_energy, -depth(at) / thickness));
            if cut.volume[i] > 0.0 {
                phase[i] = (entering * front.max(entering * f64::from(phase[i]))) as f32;
            }
        }
        port.is_seeded = true;
        port.is_source |= !has_source;
    }
    Ok(())
}
