//! What contact-line friction needs of a wall: the gradient of the phase and the velocity along it at each ghost cell,
//! and the way from there to the ghost faces, for Young's stress.

use std::collections::HashMap;

use super::contact::{REACH, WallPoint};
use super::probe::Probe;
use super::slip::Slip;
use super::timed::Timed;
use super::wall::{VELOCITY_REACH, Wall, Walls, dot, unit};
use crate::Result;
use crate::geometry::stencils::{Stencils, in_order, merge_terms};
use crate::grid::{Coordinates, Site};

/// All three are empty where no surface has friction or hysteresis. Constants are velocities, in the user's units.
#[derive(Default)]
pub(crate) struct Motion {
    /// One stencil for each ghost cell and axis.
    pub slopes: Stencils<f64>,
    pub velocities: Stencils<f64>,
    /// One for each ghost face, with its sliding constant. Donors are entries of a list like those two.
    pub stresses: Stencils<f64>,
}

type Terms = Vec<(usize, f64)>;

impl Motion {
    pub(crate) fn new(walls: &Walls, contact: &Stencils<WallPoint>, slip: &Slip, timed: &mut Timed) -> Result<Self> {
        let (grid, mut motion) = (walls.cut.grid, Self::default());
        if !walls.case.has_dynamic_angles() {
            return Ok(motion);
        }
        let components = |&ghost: &u32| {
            let wall = walls.behind(Site::Centre, grid.coordinates(ghost as usize));
            Ok(Some((slopes(walls, &wall), velocities(walls, &wall)?, wall)))
        };
        in_order(contact.targets.iter().copied(), components, |_, (slopes, velocities, wall)| {
            slopes.into_iter().for_each(|terms| motion.slopes.push(0, terms, 0.0));
            for (axis, (terms, constant, share)) in velocities.into_iter().enumerate() {
                if wall.is_shaken() {
                    let weights = [[0.0; 3], std::array::from_fn(|a| if a == axis { share } else { 0.0 })];
                    timed
                        .sliding(walls, &wall, weights)
                        .push(&mut timed.wall_velocities, motion.velocities.targets.len());
                }
                motion.velocities.push(0, terms, constant);
            }
        })?;

        let ghosts = contact.targets.iter().zip(&contact.data).enumerate();
        let numbers: HashMap<usize, usize> =
            ghosts.filter(|(_, (_, point))| point.area > 0.0).map(|(n, (&ghost, _))| (ghost as usize, n)).collect();
        for ((&face, &sliding), &gain) in slip.rest.targets.iter().zip(&slip.rest.data).zip(&slip.stress_gains) {
            let (axis, at) = (face as usize / grid.len, grid.coordinates(face as usize % grid.len));
            let beside = if gain == 0.0 { Vec::new() } else { ghosts_beside(walls, &numbers, axis, at) };
            let total: f64 = beside.iter().map(|(_, weight)| weight).sum();
            let terms = beside.iter().map(|&(n, weight)| (grid.dim * n + axis, gain * weight / total));
            motion.stresses.push(0, terms, sliding);
        }
        Ok(motion)
    }
}

/// Each component of the gradient along the wall, by differences between probes a cell apart.
fn slopes(walls: &Walls, wall: &Wall) -> Vec<Terms> {
    let component = |axis: usize| {
        let along = wall.along(std::array::from_fn(|a| f64::from(a == axis)));
        let tangent = unit(along)?;
        let [ahead, behind] = [0.5, -0.5].map(|step| {
            let point = std::array::from_fn(|a| wall.point[a] + step * tangent[a]);
            Probe::new(walls, &Wall { point, ..*wall }, Site::Centre, REACH)
        });
        let mut terms: Terms = scaled(ahead?, tangent[axis]).chain(scaled(behind?, -tangent[axis])).collect();
        merge_terms(&mut terms);
        Some(terms)
    };
    (0..walls.cut.grid.dim).map(|axis| component(axis).unwrap_or_default()).collect()
}

/// Each component of the fluid's velocity at the wall, by Navier's law: the terms, the constant, and the wall's share.
fn velocities(walls: &Walls, wall: &Wall) -> Result<Vec<(Terms, f64, f64)>> {
    // A pinned line stays with the wall, however the fluid slips.
    let fraction = if wall.surface.hysteresis.is_some() { 0.0 } else { walls.slip_fraction(wall) };
    let sliding = walls.sliding_velocity(wall)?;
    let component = |axis: usize| {
        let probe = (fraction > 0.0).then(|| Probe::new(walls, wall, Site::Face(axis), VELOCITY_REACH)).flatten();
        probe.map_or((Vec::new(), sliding[axis], 1.0), |probe| {
            (scaled(probe, fraction).collect(), (1.0 - fraction) * sliding[axis], 1.0 - fraction)
        })
    };
    Ok((0..walls.cut.grid.dim).map(component).collect())
}

fn scaled(probe: Probe, factor: f64) -> impl Iterator<Item = (usize, f64)> {
    probe.terms.into_iter().map(move |(donor, weight)| (donor, factor * weight))
}

/// The numbers of the ghost cells around a face, weighted by their nearness along the wall.
fn ghosts_beside(walls: &Walls, numbers: &HashMap<usize, usize>, axis: usize, at: Coordinates) -> Terms {
    let (grid, site) = (walls.cut.grid, Site::Face(axis));
    let wall = walls.behind(site, at);
    let ghost = |offset: Coordinates| {
        let cell = std::array::from_fn(|a| at[a] + offset[a]);
        let apart = wall.along(std::array::from_fn(|a| Site::Centre.position(cell)[a] - site.position(at)[a]));
        let number = numbers.get(&grid.index(grid.fold(Site::Centre, cell).0))?;
        Some((*number, (1.0 - dot(apart, apart).sqrt()).max(1e-6)))
    };
    grid.offsets().filter(|offset| offset[axis] <= 0).filter_map(ghost).collect()
}
