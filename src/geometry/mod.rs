//! From shapes to the fractions, apertures and ghost stencils that kernels read. Lengths here are in cells.

pub(crate) mod body;
mod cells;
pub(crate) mod drainage;
mod edges;
mod stencils;
#[cfg(test)]
mod tests;
mod walls;

use std::ops::Range;
use std::sync::Arc;

use self::body::{Lattice, unite};
pub(crate) use self::cells::cut::Cut;
use self::cells::distance::Distance;
pub(crate) use self::cells::ends::face_name;
pub(crate) use self::cells::gaps::Gap;
use self::cells::{gaps, links, pores, slits};
pub(crate) use self::edges::Edges;
pub(crate) use self::stencils::Stencils;
pub(crate) use self::walls::contact::{Turning, WallPoint};
pub(crate) use self::walls::fronts::fronts;
use self::walls::motion::Motion;
pub(crate) use self::walls::narrows::DRAG_UNIT;
pub(crate) use self::walls::openings::{Openings, Port};
use self::walls::scalars::ScalarWalls;
pub(crate) use self::walls::scalars::{Forcing, ScalarLaw};
use self::walls::slip::Slip;
use self::walls::staircase::Staircase;
use self::walls::thin::Thin;
pub(crate) use self::walls::timed::{NEW, OLD, Role, Signal, Timed};
use self::walls::wall::Walls;
use self::walls::{centroids, contact, narrows, published};
use crate::Result;
use crate::case::{Case, Face, Flow, Opening, Region};
use crate::grid::{End, Grid, TILE};
use crate::parallel::{Communicator, Slab};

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
    /// On the faces beside bare ghosts, in `DRAG_UNIT`s of the viscosity. Empty where there are none.
    pub drags: Vec<f32>,
    /// As `Thin::films`.
    pub films: Vec<f32>,
    /// Cut faces.
    pub centroids: Stencils<()>,
    pub motion: Motion,
    /// Faces that published walls penalise.
    pub penalties: Stencils<f64>,
    pub scalars: ScalarWalls,
    pub openings: Openings,
    pub timed: Timed,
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
        Self::of_slab(case, Slab::all_of(grid(case)), solids, &mut Communicator::default(), warnings)
    }

    pub fn of_slab(
        case: &Case,
        slab: Slab,
        solids: Solids,
        comm: &mut Communicator,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut distance = Distance::new(case, &slab, &solids)?;
        if narrows::are_possible(case) {
            distance.add_centres(case, &slab, &solids)?;
        }
        drop(solids);
        let mut cut = Cut::new(slab, &distance);
        let (mut pools, mut links) = links::link(&mut cut, &distance);
        let connected_volume = pores::survey(&mut cut, comm, warnings)?;
        let gap = if case.two_phase.is_some() { gaps::narrowest(&cut, comm)? } else { None };
        slits::close(case, &mut cut, &distance, comm, warnings)?;
        let walls = Walls { case, cut: &cut, distance: &distance };
        let mut timed = Timed::new(case);
        let mut contact = contact::stencils(&walls, &mut timed)?;
        let mut slip = Slip::new(&walls, &mut timed)?;
        let drags = walls.drags();
        let films = Thin::of(case).map_or(Ok(Vec::new()), |thin| thin.films(&walls))?;
        let openings = Openings::new(case, &cut, &drags, &mut slip, &mut timed, comm)?;
        let staircase = Staircase::new(&walls);
        let centroids = centroids::stencils(&walls);
        let motion = Motion::new(&walls, &contact, &slip, &mut timed)?;
        slip.wall_speed = comm.max(slip.wall_speed)?.max(timed.finish(case, comm)?);
        let scalars = ScalarWalls::new(&walls, &pools, &links, comm)?;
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
            pools: pools.within(&slab),
            links: links.within(&slab),
            contact,
            slip,
            drags,
            films,
            centroids,
            motion,
            penalties,
            scalars,
            openings,
            timed,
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
    let ends = case.boundary.each_ref().map(|faces| faces.each_ref().map(end));
    Grid { is_round: case.domain.is_axisymmetric, ..Grid::new(case.domain.dim, case.domain.cells, ends) }
}

/// The work in each of these layers of the box, in cells of fluid.
pub(crate) fn weigh_layers(case: &Case, solids: &[body::Body], layers: Range<usize>) -> Result<Vec<f64>> {
    // Kernels skip most solid cells, but not those of the pressure's coarse levels.
    const SOLID_WEIGHT: f64 = 0.1;
    const LAYERS_AT_ONCE: usize = 16;
    let (last, mut counts, mut weights) = (case.domain.dim - 1, case.domain.cells, Vec::new());
    for layer in layers.clone().step_by(LAYERS_AT_ONCE) {
        counts[last] = LAYERS_AT_ONCE.min(layers.end - layer);
        let union = unite(solids, &Lattice { domain: &case.domain, offset: 0.5, counts, layer }, 1.0)?;
        let weight = |cells: &[f32]| cells.iter().map(|&d| if d > 0.0 { 1.0 } else { SOLID_WEIGHT }).sum::<f64>();
        weights.extend(union.distance.chunks(counts[..last].iter().product()).map(weight));
    }
    Ok(weights)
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
    let is_open = |face: &Face| matches!(face, Face::Open(_) | Face::Symmetry);
    let open = (kind == "solid").then(|| case.boundary.each_ref().map(|faces| faces.each_ref().map(is_open)));
    let (regions, solids) = (Vec::from_iter(regions), Vec::from_iter(case.solids.iter().map(|solid| &solid.region)));
    if case.has_old_solids {
        return body::Body::load_as_of_old((&regions, kind), &case.domain, periodic, warnings);
    }
    body::Body::load((&regions, kind), &solids, &case.domain, periodic, open, warnings)
}
