//! The start of drops and bubbles that have a velocity of their own.
//!
//! A projection would share their momentum with the fluid that they push aside, and stop a bubble outright. So for the
//! first one they are made far heavier than the rest, which then flows round them.

use super::initial::{PROFILE_REACH, profile};
use crate::case::{Case, InitialPhase};
use crate::geometry::body::{Lattice, unite};
use crate::geometry::{Cut, load_bodies};
use crate::grid::{Coordinates, Site, moved};
use crate::{Error, Result};

/// The mass of the other fluid, over theirs.
const LIGHT: f64 = 1e-3;

/// Adds their velocities to that of the rest. Returns the mass in each cell, or nothing if no region has a velocity.
pub(super) fn launch(case: &Case, cut: &Cut, velocity: &mut [Vec<f32>]) -> Result<Vec<f32>> {
    let (InitialPhase::Regions { drops, bubbles, .. }, Some(two_phase)) = (&case.initial.phase, &case.two_phase) else {
        return Ok(Vec::new());
    };
    let (grid, thickness) = (cut.grid, two_phase.thickness / case.domain.spacing());
    let counts = std::array::from_fn(|a| grid.cells[a] + usize::from(a < grid.dim));
    let lattice = Lattice { domain: &case.domain, offset: 0.0, counts, layer: grid.first as usize };
    // At centres, and then on the faces across each axis.
    let mut masses: Vec<Vec<f32>> = Vec::new();
    for (region, own) in drops.iter().chain(bubbles).zip(&case.initial.own_velocities) {
        let Some(own) = own else { continue };
        masses.resize(1 + grid.dim, vec![LIGHT as f32; grid.len]);
        // The starting phase has given their warnings.
        let bodies = load_bodies(case, "drop", [region], &mut Vec::new())?;
        let reach = (PROFILE_REACH * thickness) as f32;
        let corners = unite(&bodies, &lattice, reach)?.distance;
        let share = |site: Site, at: Coordinates| {
            let places = (0..1 << grid.dim).filter(|n| !matches!(site, Site::Face(a) if n >> a & 1 == 1));
            let corner = |n: usize| (0..3).rev().fold(0, |index, a| index * counts[a] + at[a] as usize + (n >> a & 1));
            let (sum, count) = places.fold((0.0, 0.0), |(sum, count), n| (sum + corners[corner(n)], count + 1.0));
            (sum < count * reach)
                .then(|| 0.5 + 0.5 * profile(two_phase.free_energy, f64::from(-sum / count) / thickness))
        };
        for (site, masses) in std::iter::once(Site::Centre).chain((0..grid.dim).map(Site::Face)).zip(&mut masses) {
            let is_inside = |&at: &Coordinates| match site {
                Site::Centre => grid.contains(at),
                Site::Face(a) => {
                    (grid.contains(at) || grid.contains(moved(at, a, -1))) && cut.aperture[grid.entry(site, at)] != 0.0
                }
            };
            for (at, share) in grid.span(0, 1).filter(is_inside).filter_map(|at| Some((at, share(site, at)?))) {
                let i = grid.index(at);
                let kept = (1.0 - share) * f64::from(masses[i]);
                masses[i] = (kept + share) as f32;
                let Site::Face(axis) = site else { continue };
                let position = case.domain.position(grid.placed(site.position(at)));
                let speed = Some(own[axis].at(position)).filter(|speed| speed.is_finite()).ok_or_else(|| {
                    let place = &position[..grid.dim];
                    Error::Input(format!("the formula for a drop's or bubble's `velocity` is not finite at {place:?}"))
                })?;
                velocity[axis].resize(grid.len, 0.0);
                velocity[axis][i] = ((kept * f64::from(velocity[axis][i]) + share * speed) / (kept + share)) as f32;
            }
        }
    }
    Ok(masses.into_iter().next().unwrap_or_default())
}
