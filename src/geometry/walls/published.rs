//! The paper's own wall treatment: a penalised solid in a box that is open everywhere. Its normals are in `wall.rs`, and
//! its inverse-distance probes in `probe.rs`.

use super::contact::REACH;
use super::probe::Probe;
use super::wall::Walls;
use crate::Result;
use crate::geometry::cells::cut::Cut;
use crate::geometry::cells::fraction;
use crate::geometry::stencils::Stencils;
use crate::grid::Site;

/// Each ghost cell, reading the value at its mirror point, so that no flux crosses the wall.
pub(crate) fn mirrors(walls: &Walls, ghosts: &[u32]) -> Stencils<f64> {
    let mut stencils = Stencils::default();
    for at in ghosts.iter().map(|&ghost| walls.cut.grid.coordinates(ghost as usize)) {
        let probe = Probe::new(walls, &walls.behind(Site::Centre, at), Site::Centre, REACH);
        stencils.push(walls.cut.grid.index(at), probe.into_iter().flat_map(|probe| probe.terms), 0.0);
    }
    stencils
}

/// Each real face that a solid cuts, drawn towards the wall's velocity by the solid fraction of its own cell.
pub(crate) fn penalties(walls: &Walls) -> Result<Stencils<f64>> {
    let (grid, mut stencils) = (walls.cut.grid, Stencils::default());
    for (axis, at) in (0..grid.dim).flat_map(|axis| walls.cut.slab.cells().map(move |at| (axis, at))) {
        let (site, entry) = (Site::Face(axis), grid.entry(Site::Face(axis), at));
        if walls.cut.aperture[entry] <= 0.0 || walls.distance.at(site.position(at)) > 1.0 {
            continue;
        }
        let corner = |n: usize| std::array::from_fn(|a| site.position(at)[a] + (n >> a & 1) as f64 - 0.5);
        let fluid = fraction::of_cube(std::array::from_fn(|n| walls.distance.at(corner(n))));
        if fluid < 1.0 {
            stencils.push(
                entry,
                [(entry, fluid)],
                (1.0 - fluid) * walls.sliding_velocity(&walls.behind(site, at))?[axis],
            );
        }
    }
    Ok(stencils)
}

/// Opens every cell and face in the box, and keeps only whether it is real.
pub(crate) fn open_the_box(cut: &mut Cut) {
    let grid = cut.grid;
    let opened = |signed: &mut f32| *signed = if *signed > 0.0 { 1.0 } else { -1.0 };
    grid.span(0, 0).for_each(|at| opened(&mut cut.volume[grid.index(at)]));
    grid.inner_faces().for_each(|face| opened(&mut cut.aperture[face]));
}
