//! The paper's own wall treatment: normals from the fluid fraction, inverse-distance probes, and a penalised solid
//! in a box that is open everywhere.

use super::contact::REACH;
use super::cut::Cut;
use super::fraction;
use super::probe::Probe;
use super::stencils::Stencils;
use super::wall::{Wall, Walls, dot, unit};
use crate::Result;
use crate::grid::{Coordinates, Site, moved};

/// Between the mirror point and the two points that it is extrapolated from. The paper asks only that it be below
/// the mirror point's height.
const SPACING: f64 = 0.5;

/// ∇α/‖∇α‖, from the differences at a cell's corners. A face takes the sum of its two cells' gradients.
pub(super) fn normal(cut: &Cut, site: Site, at: Coordinates) -> Option<[f64; 3]> {
    let grid = cut.grid;
    let fraction = |at: Coordinates| {
        let at = grid.fold(Site::Centre, at).0;
        f64::from(cut.fraction[grid.index(std::array::from_fn(|a| at[a].clamp(0, grid.cells[a] as isize - 1)))])
    };
    let mut gradient = [0.0; 3];
    for centre in site.cells(at) {
        for offset in grid.offsets() {
            let value = fraction(std::array::from_fn(|a| centre[a] + offset[a]));
            let weight: isize = offset.iter().map(|step| 2 - step.abs()).product();
            gradient.iter_mut().zip(offset).for_each(|(sum, step)| *sum += (weight * step) as f64 * value);
        }
    }
    unit(gradient)
}

/// The value at the mirror point, which lies just over half a cell's diagonal from the wall.
pub(super) fn probe(walls: &Walls, wall: &Wall, site: Site) -> Option<Probe> {
    let height = 0.5 * (walls.cut.grid.dim as f64).sqrt() + 0.05;
    let mut terms = average(walls, site, wall.along_normal(height + SPACING), 2.0)?;
    terms.extend(average(walls, site, wall.along_normal(height + 2.0 * SPACING), -1.0)?);
    Some(Probe { terms, height, height_squared: height * height, aside_squared: 0.0 })
}

/// `share` times the inverse-distance mean of the real values among the nearest place and its neighbours.
fn average(walls: &Walls, site: Site, point: [f64; 3], share: f64) -> Option<Vec<(usize, f64)>> {
    let (grid, shift) = (walls.cut.grid, site.position([0; 3]));
    let nearest: Coordinates = std::array::from_fn(|a| (point[a] - shift[a]).round() as isize);
    let star = (0..2 * grid.dim).map(|n| moved(nearest, n / 2, 2 * (n as isize % 2) - 1)).chain([nearest]);
    let weighted = |at: Coordinates| {
        let offset = std::array::from_fn(|a| site.position(at)[a] - point[a]);
        (grid.fold(site, at), 1.0 / (dot(offset, offset) + 1e-12))
    };
    let donors: Vec<_> = star.filter(|&at| walls.cut.is_real(site, at)).map(weighted).collect();
    let total: f64 = donors.iter().map(|(_, weight)| weight).sum();
    let terms = donors.iter().map(|&((at, sign), weight)| (grid.entry(site, at), sign * share * weight / total));
    (total > 0.0).then(|| terms.collect())
}

/// Each ghost cell, reading the value at its mirror point, so that no flux crosses the wall.
pub(super) fn mirrors(walls: &Walls, ghosts: &[u32]) -> Stencils<f64> {
    let mut stencils = Stencils::default();
    for at in ghosts.iter().map(|&ghost| walls.cut.grid.coordinates(ghost as usize)) {
        let probe = Probe::new(walls, &walls.behind(Site::Centre, at), Site::Centre, REACH);
        stencils.push(walls.cut.grid.index(at), probe.into_iter().flat_map(|probe| probe.terms), 0.0);
    }
    stencils
}

/// Each real face that a solid cuts, drawn towards the wall's velocity by the solid share of its own cell.
pub(super) fn penalties(walls: &Walls) -> Result<Stencils<f64>> {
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
pub(super) fn open_the_box(cut: &mut Cut) {
    let grid = cut.grid;
    let opened = |signed: &mut f32| *signed = if *signed > 0.0 { 1.0 } else { -1.0 };
    grid.span(0, 0).for_each(|at| opened(&mut cut.volume[grid.index(at)]));
    grid.inner_faces().for_each(|face| opened(&mut cut.aperture[face]));
}
