//! Fits a wall to the grid, which sees it only at cell corners: thin parts stay whole, and the volume is kept.

use glam::USizeVec3;
use rayon::prelude::*;

use super::block::{Block, fold};
use crate::geometry::body::lattice::indices;
use crate::geometry::cells::fraction;

/// How far, in cells, a thin part reaches beyond its cells.
const OVERLAP: f32 = 0.02;

/// The most, in cells, that the wall is moved to match the volume.
const MOST_SHIFT: f64 = 0.5;

/// In cells. A face that lies this far from the wall, between two centres outside, is a throat to be kept.
const THROAT: f32 = 0.25;

/// Corners that are held outside, or inside. A wall or a throat one cell wide would otherwise fall between them.
pub(super) struct Pins(Block<[bool; 2]>);

impl Pins {
    pub fn none(corners: USizeVec3) -> Self {
        Self(Block { counts: corners, values: vec![[false; 2]; corners.element_product()] })
    }

    /// From a field that is negative inside, at the cells' centres and at their corners. With `whole_throats`, thin
    /// gaps keep all their corners, as thin walls do.
    pub fn new(centres: &Block<f32>, corners: &Block<f32>, whole_throats: bool, periodic: [bool; 3]) -> Self {
        let cells = centres.counts;
        // The side of each cell that does not touch the other.
        let deep = Block::from_fn(cells, |at| {
            let inside = centres.at(at) < 0.0;
            centres.around(at, periodic).iter().all(|&other| (other < 0.0) == inside).then_some(inside)
        });
        // For each cell, the corners that it holds on either side, as bits.
        let held = Block::from_fn(cells, |at| {
            let (own, inside) = (centres.at(at), centres.at(at) < 0.0);
            if inside || whole_throats {
                let is_thin = deep.at(at).is_none() && !deep.around(at, periodic).contains(&Some(inside));
                return [!inside, inside].map(|is_its_side| u8::MAX * u8::from(is_its_side && is_thin));
            }
            // A face is solved for only if its corners lie outside on the whole. Holding more would widen the throat.
            let (values, around) = (corners.corners(at), centres.around(at, periodic));
            let on_face = |face: usize| (0..8).filter(move |n| n >> (face / 2) & 1 == face % 2);
            let is_lost = |&face: &usize| {
                cells[face / 2] > 1
                    && around[face] > 0.0
                    && own.midpoint(around[face]) > THROAT
                    && on_face(face).map(|n| values[n]).sum::<f32>() < 4.0 * OVERLAP
            };
            [(0..6).filter(is_lost).flat_map(on_face).fold(0, |bits, n| bits | 1 << n), 0]
        });
        Self(Block::from_fn(corners.counts, |at| {
            let holds = |side: usize, n: usize| {
                let behind = [0, 1, 2].map(|a| at[a] as isize - (n >> a & 1) as isize);
                let cell = USizeVec3::from([0, 1, 2].map(|a| fold(behind[a], cells[a], periodic[a])));
                // Past a mirror, the corner is the opposite one of the cell's image.
                let mirrored =
                    (0..3).filter(|&a| !periodic[a] && cell[a] as isize != behind[a]).map(|a| 1 << a).sum::<usize>();
                held.at(cell)[side] >> (n ^ mirrored) & 1 == 1
            };
            [0, 1].map(|side| (0..8).any(|n| holds(side, n)))
        }))
    }

    /// Also holds the throats that this shift would close.
    pub fn add_throats(&mut self, centres: &Block<f32>, corners: &Block<f32>, shift: f32, periodic: [bool; 3]) {
        let mut moved = corners.clone();
        self.apply(&mut moved, shift);
        let Self(more) = Self::new(centres, &moved, false, periodic);
        self.0.values.par_iter_mut().zip(more.values).for_each(|(pin, [outside, _])| pin[0] |= outside);
    }

    /// Adds `shift` to the values at the corners, and keeps the pinned ones on their side.
    pub fn apply(&self, field: &mut Block<f32>, shift: f32) {
        field.values.par_iter_mut().zip(&self.0.values).for_each(|(value, &pin)| *value = held(*value + shift, pin));
    }

    /// The shift with which the solver's own fractions put this fraction of the cells inside.
    pub fn level(&self, distance: &Block<f32>, cells: USizeVec3, fraction: f64) -> f32 {
        let inside = |shift: f64| {
            let values = distance.values.par_iter().zip(&self.0.values).map(|(d, &pin)| held(d + shift as f32, pin));
            let moved = Block { counts: distance.counts, values: values.collect() };
            let row = |row: usize| {
                let start = USizeVec3::new(0, row % cells.y, row / cells.y);
                let cells = indices(start, (start + 1).with_x(cells.x));
                cells.map(|cell| 1.0 - fraction::of_cube(moved.corners(cell).map(f64::from))).sum()
            };
            // Added in order, so that the threads do not change the result.
            let rows: Vec<f64> = (0..cells.y * cells.z).into_par_iter().map(row).collect();
            rows.iter().sum::<f64>() / cells.element_product() as f64
        };
        let tolerance = 1e-4 * fraction.min(1.0 - fraction);
        let (mut shift, mut excess) = (0.0, inside(0.0) - fraction);
        let mut step = 0.05_f64.copysign(excess);
        // The secant method, on a function that is nearly linear.
        for _ in 0..8 {
            let next = (shift + step).clamp(-MOST_SHIFT, MOST_SHIFT);
            if excess.abs() <= tolerance || next == shift {
                break;
            }
            let left = inside(next) - fraction;
            if (excess - left).abs() <= tolerance {
                break;
            }
            (shift, excess, step) = (next, left, (next - shift) * left / (excess - left));
        }
        shift as f32
    }
}

fn held(value: f32, [outside, inside]: [bool; 2]) -> f32 {
    match (outside, inside) {
        (false, false) => value,
        (true, false) => value.max(OVERLAP),
        (false, true) => value.min(-OVERLAP),
        (true, true) => 0.0,
    }
}
