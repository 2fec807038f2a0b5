//! The sides of real faces' control volumes that border on a solid. All the momentum that a solid takes from the fluid
//! passes through them.

use super::wall::Walls;
use crate::geometry::cells::distance::ON_WALL;
use crate::grid::{Site, moved};

#[derive(Default)]
pub(crate) struct Staircase {
    /// As the kernel `Traction` reads them.
    pub sides: Vec<u32>,
    /// For each side, the solid's number times three, plus the axis of the force.
    pub slots: Vec<u32>,
    /// For each side, its part of the face's drag.
    pub drags: Vec<f64>,
    /// For each side, its weight on a round grid. There the radial forces cancel, so only the axial ones are kept.
    pub weights: Vec<f64>,
    /// For each slot, the force that a uniform pressure of 1 adds.
    pub areas: Vec<f64>,
}

impl Staircase {
    pub(crate) fn new(walls: &Walls) -> Self {
        let (cut, distance, solids) = (walls.cut, walls.distance, walls.case.solids.len());
        let (grid, mut this) = (cut.grid, Self { areas: vec![0.0; 3 * solids], ..Self::default() });
        for (axis, cell) in (usize::from(grid.is_round)..grid.dim)
            .filter(|_| solids > 0)
            .flat_map(|axis| cut.slab.cells().map(move |at| (axis, at)))
        {
            for code in 0..2 * grid.dim {
                let (b, step) = (code / 2, 2 * (code as isize % 2) - 1);
                // A side across the axis lies in a cell, whose stress reads its neighbours. That must not be a halo cell.
                let at = if code == 2 * axis { moved(cell, axis, 1) } else { cell };
                let (site, face) = (Site::Face(axis), grid.entry(Site::Face(axis), at));
                let is_on_end = at[axis] % grid.cells[axis] as isize == 0 && !grid.is_periodic(axis);
                if cut.aperture[face] <= 0.0 || is_on_end {
                    continue;
                }
                if cut.aperture[face.wrapping_add_signed(step * grid.stride[b] as isize)] > 0.0 {
                    continue;
                }
                let next = moved(at, b, step);
                if cut.is_real(site, next) || distance.at(site.position(next)) > ON_WALL {
                    continue;
                }
                let slot = 3 * distance.nearest_solid(site.position(next)) + axis;
                this.sides.extend([face as u32, code as u32]);
                this.slots.push(slot as u32);
                this.drags.push(walls.drags_on(axis, at)[b][code % 2]);
                let weight = grid.weight(0.5 * (site.position(at)[0] + site.position(next)[0]));
                this.weights.extend(grid.is_round.then_some(weight));
                this.areas[slot] += if b == axis { step as f64 * weight } else { 0.0 };
            }
        }
        this
    }
}
