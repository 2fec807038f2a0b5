//! The wall conditions of passive scalars, as stencils.
//!
//! A condition and one probe give the scalar's gradient at a wall. That gradient sets the value of a linked cell, and
//! times the wall's area and the diffusivity it is what enters a cell that the wall touches.

use std::collections::HashMap;

use super::contact::REACH;
use super::probe::Probe;
use super::wall::{Wall, Walls, dot};
use crate::Result;
use crate::case::{Condition, WallTreatment};
use crate::geometry::cells::cut::crop;
use crate::geometry::cells::fraction;
use crate::geometry::stencils::{Stencils, in_order, merge_terms};
use crate::grid::{Coordinates, End, Grid, Site, moved};
use crate::parallel::Communicator;

/// In a narrow gap a probe may come out lower than this, which would make a fixed value very stiff.
const LEAST_REACH: f64 = 0.25;
/// A smaller piece of wall is rounding in the apertures.
const LEAST_AREA: f64 = 1e-6;

type Terms = Vec<(usize, f64)>;

/// All are empty in a case without scalars.
#[derive(Default)]
pub(crate) struct ScalarWalls {
    pub laws: Vec<ScalarLaw>,
    /// As in `Geometry`, before published walls replace them.
    pub pools: Stencils<()>,
    pub links: Stencils<f64>,
    /// The true aperture and volume, where published walls open the box for the flow.
    pub cut: Option<[Vec<f32>; 2]>,
}

/// The stencils of one scalar.
#[derive(Default)]
pub(crate) struct ScalarLaw {
    /// The value of each linked cell, for diffusion.
    pub ghosts: Stencils<Forcing>,
    /// What enters from walls, over the diffusivity, and per volume in a real cell.
    pub inflows: Stencils<Forcing>,
    /// A bound on the spectral radius of diffusion, over the diffusivity.
    pub radius: f64,
}

/// A stencil's constant, in the scalar's own units.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Forcing {
    given: f64,
    /// How much less it is for each unit that the scalar is counted from.
    pull: f64,
}

impl Forcing {
    /// For a scalar that is counted from `level`.
    pub fn counted_from(&self, level: f64) -> f64 {
        self.given - self.pull * level
    }

    fn plus(self, factor: f64, other: Self) -> Self {
        Self { given: self.given + factor * other.given, pull: self.pull + factor * other.pull }
    }
}

/// A piece of wall, and the probe in front of it. Lengths along the normal are rises of the scalar over its gradient at
/// the wall. On a wall of curvature κ a flux spreads as it leaves, so a distance d counts as d − κd²/2.
struct Patch<'a> {
    wall: Wall<'a>,
    area: f64,
    probe: Terms,
    reach: f64,
    /// From the wall to the centre of a linked cell.
    depth: f64,
}

impl ScalarWalls {
    pub(crate) fn new(
        walls: &Walls,
        pools: &Stencils<()>,
        links: &Stencils<f64>,
        comm: &mut Communicator,
    ) -> Result<Self> {
        let (cut, grid) = (walls.cut, walls.cut.grid);
        if walls.case.scalars.is_empty() {
            return Ok(Self::default());
        }
        let mut true_cut = walls.is_published().then(|| [cut.aperture.clone(), cut.volume.clone()]);
        // The published probes extrapolate too far for diffusion to be stable in narrow gaps.
        let mut case = walls.case.clone();
        case.solver.walls = WallTreatment::Fitted;
        let walls = &Walls { case: &case, ..*walls };
        let hosts = by_target(links);
        let mut laws: Vec<ScalarLaw> = walls.case.scalars.iter().map(|_| ScalarLaw::default()).collect();
        let stencils = |&at: &Coordinates| {
            let (volume, own) = (f64::from(cut.volume[grid.index(at)]), vec![(grid.index(at), 1.0)]);
            let patches = patches(walls, at, hosts.get(&grid.index(at)).unwrap_or(&own));
            let of_scalar = |n: usize| {
                let ghost = (volume < 0.0).then(|| patches[0].ghost(walls, n)).transpose()?;
                Ok((ghost, inflow(walls, &patches, n, volume.abs())?))
            };
            (!patches.is_empty())
                .then(|| (0..walls.case.scalars.len()).map(of_scalar).collect::<Result<Vec<_>>>())
                .transpose()
        };
        in_order(grid.span(0, 0).filter(|&at| cut.volume[grid.index(at)] != 0.0), stencils, |at, made| {
            for (law, (ghost, (terms, forcing))) in laws.iter_mut().zip(made) {
                if let Some((terms, forcing)) = ghost {
                    law.ghosts.push(grid.index(at), terms, forcing);
                }
                if !terms.is_empty() || forcing.given != 0.0 {
                    law.inflows.push(grid.index(at), terms, forcing);
                }
            }
        })?;
        let slab = &cut.slab;
        let finish = |law: ScalarLaw| {
            let radius = comm.max(radius(walls, pools, &law))?;
            Ok(ScalarLaw { ghosts: law.ghosts.within(slab), inflows: law.inflows.within(slab), radius })
        };
        true_cut.iter_mut().flatten().for_each(|field| crop(slab, field));
        Ok(Self {
            laws: laws.into_iter().map(finish).collect::<Result<_>>()?,
            pools: pools.clone().within(slab),
            links: links.clone().within(slab),
            cut: true_cut,
        })
    }

    pub fn bytes(&self, real: usize) -> usize {
        let laws: usize = self.laws.iter().map(|law| law.ghosts.bytes(real) + law.inflows.bytes(real)).sum();
        let cut: usize = self.cut.iter().flatten().map(Vec::len).sum();
        laws + self.pools.bytes(real) + self.links.bytes(real) + cut * real
    }
}

/// The walls that touch an open cell: a solid's first, which a linked cell always has, then those of the box.
/// `fallback` stands in for a probe that finds no donors.
fn patches<'a>(walls: &Walls<'a>, at: Coordinates, fallback: &Terms) -> Vec<Patch<'a>> {
    let (cut, grid) = (walls.cut, walls.cut.grid);
    let patch = |wall: Wall<'a>, area: f64, reach: f64| {
        let bends = (0..grid.dim).filter(|_| !wall.is_aligned).map(|axis| walls.distance.bend(wall.point, axis));
        let curvature: f64 = bends.sum();
        // A distance that is interpolated to a cell's centre comes out too large by this.
        let sag = curvature / 8.0;
        // A round wall is also curved about the axis. Near that, it is no more than the cell can tell.
        let around = if grid.is_round { wall.normal[0] / wall.point[0].max(1.0) } else { 0.0 };
        let bent = |probe: Probe| {
            let aside = probe.aside_squared / (grid.dim - 1) as f64;
            (probe.terms, probe.height - sag + 0.5 * (curvature * aside - (curvature + around) * probe.height_squared))
        };
        let (probe, reach) =
            Probe::new(walls, &wall, Site::Centre, reach).map_or_else(|| (fallback.clone(), reach), bent);
        let depth = wall.depth + sag + 0.5 * (curvature + around) * wall.depth.powi(2);
        Patch { wall, area, probe, reach: reach.max(LEAST_REACH), depth }
    };
    // A cell's surface is closed, so the solid's part has the area vector that its faces leave over.
    let (mut patches, mut left_over) = (Vec::new(), [0.0; 3]);
    for (axis, side) in (0..2 * grid.dim).map(|n| (n / 2, n % 2)) {
        let step = 2 * side as isize - 1;
        let beyond = moved(at, axis, step);
        let open = match grid.contains(beyond) || grid.is_periodic(axis) {
            true => cut.aperture[grid.entry(Site::Face(axis), moved(at, axis, side as isize))].abs().into(),
            false => fraction::of_square(fraction::face(&walls.distance.corners(at), axis, side)),
        };
        let open = open * flared(&grid, at, axis, step);
        left_over[axis] += step as f64 * open;
        if !grid.contains(beyond) && grid.ends[axis][side] == End::Wall && open > LEAST_AREA {
            patches.push(patch(walls.behind(Site::Centre, beyond), open, 0.5));
        }
    }
    if grid.is_round {
        // The two cuts that bound a wedge of the ring lean towards each other.
        left_over[0] -= fraction::of_cube(walls.distance.corners(at)) / (at[0] as f64 + 0.5);
    }
    let area = dot(left_over, left_over).sqrt();
    if area > LEAST_AREA || !cut.is_real(Site::Centre, at) {
        patches.insert(0, patch(nearest_wall(walls, at), area, REACH));
    }
    patches
}

/// The weight of a cell's face, over the cell's own.
fn flared(grid: &Grid, at: Coordinates, axis: usize, step: isize) -> f64 {
    let x = at[0] as f64 + 0.5;
    if axis == 0 { grid.weight(x + 0.5 * step as f64) / grid.weight(x) } else { 1.0 }
}

/// The solid's wall nearest to a cell's centre, which may lie on either side of it.
fn nearest_wall<'a>(walls: &Walls<'a>, at: Coordinates) -> Wall<'a> {
    let wall = walls.behind(Site::Centre, at);
    let point = wall.along_normal(-walls.distance.at(Site::Centre.position(at)).clamp(0.0, 1.0));
    Wall { point, surface: &walls.case.solids[walls.distance.nearest_solid(point)].surface, ..wall }
}

impl Patch<'_> {
    /// How much scalar `n` falls over a cell's length from the wall is `given` − `pull` times its value at the probe.
    fn fall(&self, walls: &Walls, n: usize) -> Result<Forcing> {
        let scalar = &walls.case.scalars[n];
        let conductance = scalar.diffusivity / walls.case.domain.spacing();
        let (formula, factor, pull) = match &self.wall.surface.scalars[n] {
            condition if condition.is_closed() => return Ok(Forcing::default()),
            Condition::Flux(flux) => (flux, 1.0 / conductance, 0.0),
            Condition::Value(value) => (value, 1.0 / self.reach, 1.0 / self.reach),
            Condition::Transfer { transfer, value } => {
                let pull = 1.0 / (conductance / transfer + self.reach);
                (value, pull, pull)
            }
        };
        Ok(Forcing { given: factor * walls.evaluate(formula, &format!("scalars.{}", scalar.name), &self.wall)?, pull })
    }

    fn scaled_probe(&self, factor: f64) -> impl Iterator<Item = (usize, f64)> {
        self.probe.iter().map(move |&(donor, weight)| (donor, factor * weight))
    }

    /// Scalar `n`, continued from the probe to the cell's centre.
    fn ghost(&self, walls: &Walls, n: usize) -> Result<(Terms, Forcing)> {
        let forcing = Forcing::default().plus(self.reach + self.depth, self.fall(walls, n)?);
        Ok((self.scaled_probe(1.0 - forcing.pull).collect(), forcing))
    }
}

fn inflow(walls: &Walls, patches: &[Patch], n: usize, volume: f64) -> Result<(Terms, Forcing)> {
    let (mut terms, mut forcing) = (Vec::new(), Forcing::default());
    for patch in patches {
        let fall = patch.fall(walls, n)?;
        terms.extend(patch.scaled_probe(-fall.pull * patch.area / volume));
        forcing = forcing.plus(patch.area / volume, fall);
    }
    merge_terms(&mut terms);
    Ok((terms, forcing))
}

/// Gershgorin's bound, from the rows of the cells that differ from those of a plain grid.
fn radius(walls: &Walls, pools: &Stencils<()>, law: &ScalarLaw) -> f64 {
    let (cut, grid) = (walls.cut, walls.cut.grid);
    let (ghosts, inflows, guests) = (by_target(&law.ghosts), by_target(&law.inflows), by_target(pools));
    let value = |cell: usize, factor: f64| match ghosts.get(&cell) {
        Some(terms) => terms.iter().map(|&(donor, weight)| (donor, factor * weight)).collect(),
        None => vec![(cell, factor)],
    };
    let change = |cell: usize, portion: f64| {
        let mut terms: Terms =
            inflows.get(&cell).into_iter().flatten().map(|&(donor, weight)| (donor, portion * weight)).collect();
        for (neighbour, open) in cut.open_neighbours(grid.coordinates(cell)) {
            let weight = 0.5 + 0.5 * grid.weight_of(grid.index(neighbour)) / grid.weight_of(cell);
            let factor = portion * weight * f64::from(open / cut.volume[cell].abs());
            terms.extend(value(grid.index(neighbour), factor).into_iter().chain(value(cell, -factor)));
        }
        terms
    };
    let row = |at: Coordinates| {
        let cell = grid.index(at);
        let mut terms = change(cell, 1.0);
        terms.extend(guests.get(&cell).into_iter().flatten().flat_map(|&(guest, portion)| change(guest, portion)));
        merge_terms(&mut terms);
        terms.iter().map(|(_, weight)| weight.abs()).sum()
    };
    let is_plain = |at: Coordinates| {
        cut.volume[grid.index(at)] == 1.0
            && cut.open_neighbours(at).filter(|&(next, _)| cut.volume[grid.index(next)] > 0.0).count() == 2 * grid.dim
    };
    cut.slab
        .cells()
        .filter(|&at| cut.volume[grid.index(at)] > 0.0 && !is_plain(at))
        .map(row)
        .fold(4.0 * grid.dim as f64, f64::max)
}

fn by_target<T>(stencils: &Stencils<T>) -> HashMap<usize, Terms> {
    stencils.targets.iter().enumerate().map(|(n, &target)| (target as usize, stencils.terms(n).collect())).collect()
}
