//! From shapes to the fractions, apertures and ghost stencils that kernels read. Lengths here are in cells.

pub(crate) mod body;
mod centroids;
mod contact;
mod cut;
mod distance;
mod edges;
mod fraction;
mod fronts;
mod gaps;
mod links;
mod motion;
mod openings;
mod pores;
mod probe;
mod published;
mod scalars;
mod share;
mod slip;
mod slits;
mod staircase;
mod stencils;
#[cfg(test)]
mod tests;
mod thin;
mod wall;

pub(crate) use contact::WallPoint;
pub(crate) use cut::Cut;
use distance::Distance;
pub(crate) use edges::Edges;
pub(crate) use fronts::fronts;
pub(crate) use gaps::Gap;
use motion::Motion;
pub(crate) use openings::{Openings, Port, face_name};
use scalars::ScalarWalls;
pub(crate) use scalars::{Forcing, ScalarLaw};
pub(crate) use share::take_slab;
use slip::Slip;
use staircase::Staircase;
pub(crate) use stencils::Stencils;
use wall::Walls;

use std::sync::Arc;

use crate::Result;
use crate::case::{Case, Face, Flow, Opening, Region};
use crate::grid::{End, Grid, TILE};
use crate::slab::Slab;
use crate::team::Team;

/// Everything that the solver needs to know of the solids and walls in one slab.
pub(crate) struct Geometry {
    pub cut: Cut,
    /// 1 for each tile within a cell of the fluid.
    pub open: Vec<u8>,
    /// Real cells, gathering from the cells linked to them, with weights over their pooled volume.
    pub pools: Stencils<()>,
    /// Linked cells, reading from their real cells.
    pub links: Stencils<f64>,
    /// Ghost cells and their probes.
    pub contact: Stencils<WallPoint>,
    /// Ghost faces.
    pub slip: Slip,
    /// Cut faces.
    pub centroids: Stencils<()>,
    pub motion: Motion,
    /// Faces that published walls penalise.
    pub penalties: Stencils<f64>,
    pub scalars: ScalarWalls,
    pub openings: Openings,
    pub staircase: Staircase,
    /// The fluid that a flow can pass through.
    pub connected_volume: f64,
    /// The narrowest, if there are two fluids.
    pub gap: Option<Gap>,
    /// Until the starting phase is made.
    pub edges: Edges,
}

impl Geometry {
    /// Of the whole box.
    pub fn new(case: &Case, warnings: &mut Vec<String>) -> Result<Self> {
        let solids = load_solids(case, warnings)?;
        Self::of_slab(case, Slab::all_of(grid(case)), solids, &mut Team::default(), warnings)
    }

    pub fn of_slab(
        case: &Case,
        slab: Slab,
        solids: Solids,
        team: &mut Team,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let distance = Distance::new(case, &slab, &solids)?;
        drop(solids);
        let mut cut = Cut::new(slab, &distance);
        let (mut pools, mut links) = links::link(&mut cut, &distance);
        let connected_volume = pores::survey(&mut cut, team, warnings)?;
        let gap = if case.two_phase.is_some() { gaps::narrowest(&cut, team)? } else { None };
        slits::close(case, &mut cut, &distance, team, warnings)?;
        let walls = Walls { case, cut: &cut, distance: &distance };
        let mut contact = contact::stencils(&walls)?;
        let mut slip = Slip::new(&walls)?;
        let openings = Openings::new(case, &cut, &mut slip, team)?;
        slip.wall_speed = team.largest(slip.wall_speed)?;
        let staircase = Staircase::new(&cut, &distance, case.solids.len());
        let centroids = centroids::stencils(&cut, &distance);
        let motion = Motion::new(&walls, &contact, &slip)?;
        let scalars = ScalarWalls::new(&walls, &pools, &links, team)?;
        let mut penalties = Stencils::default();
        if walls.is_published() {
            (pools, links, penalties) =
                (Stencils::default(), published::mirrors(&walls, &contact.targets), published::penalties(&walls)?);
            published::open_the_box(&mut cut);
        }
        let ghosts = contact.targets.iter().zip(&mut contact.data);
        ghosts.filter(|(ghost, _)| slab.depth_of(**ghost as usize) > 0).for_each(|(_, point)| point.area = 0.0);
        let open = open_tiles(&cut, &contact.targets);
        cut.crop();
        Ok(Self {
            cut,
            open,
            pools: pools.within(&slab, 0),
            links: links.within(&slab, 0),
            contact,
            slip,
            centroids,
            motion,
            penalties,
            scalars,
            openings,
            staircase,
            connected_volume,
            gap,
            edges: Edges::new(case, &slab, &distance),
        })
    }
}

fn open_tiles(cut: &Cut, ghosts: &[u32]) -> Vec<u8> {
    let ([_, row, plane], mut open) = (cut.grid.stride, vec![0; cut.grid.len / TILE]);
    for i in (0..cut.grid.len).filter(|&i| cut.volume[i] != 0.0) {
        for centre in (0..9).map(|n| i + n % 3 * row + n / 3 * plane - row - plane) {
            (open[(centre - 1) / TILE], open[(centre + 1) / TILE]) = (1, 1);
        }
    }
    // A ghost's fluid may lie across a periodic end.
    ghosts.iter().for_each(|&ghost| open[ghost as usize / TILE] = 1);
    open
}

/// The grid of a case.
pub(crate) fn grid(case: &Case) -> Grid {
    let end = |face: &Face| match face {
        Face::Wall(_) => End::Wall,
        Face::Symmetry => End::Mirror,
        Face::Periodic => End::Periodic,
        Face::Open(Opening { flow: Flow::Pressure(_), .. }) => End::Outlet,
        Face::Open(_) => End::Inlet,
    };
    Grid::new(case.domain.dim, case.domain.cells, case.boundary.each_ref().map(|faces| faces.each_ref().map(end)))
}

/// The slabs of one process share them.
pub(crate) type Solids = Arc<Vec<body::Body>>;

pub(crate) fn load_solids(case: &Case, warnings: &mut Vec<String>) -> Result<Solids> {
    load_bodies(case, "solid", case.solids.iter().map(|solid| &solid.region), warnings).map(Arc::new)
}

/// Loads regions that messages call "`kind` 1", "`kind` 2" and so on.
pub(crate) fn load_bodies<'a>(
    case: &Case,
    kind: &str,
    regions: impl IntoIterator<Item = &'a Region>,
    warnings: &mut Vec<String>,
) -> Result<Vec<body::Body>> {
    let periodic = case.boundary.each_ref().map(|faces| matches!(faces[0], Face::Periodic));
    (1..)
        .zip(regions)
        .map(|(n, region)| body::Body::load(region, &format!("{kind} {n}"), &case.domain, periodic, warnings))
        .collect()
}
