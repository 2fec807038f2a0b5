//! Fits a wall to the grid, which sees it only at cell corners: thin parts stay whole, and the volume is kept.

use glam::USizeVec3;
use rayon::prelude::*;

use super::block::{Block, fold};
use crate::geometry::body::lattice::{indices, unflatten};
use crate::geometry::cells::fraction;

/// How far, in cells, a thin part reaches beyond its cells.
const OVERLAP: f32 = 0.02;

/// The most, in cells, that the wall is moved to match the volume.
const MOST_SHIFT: f64 = 0.5;

/// The corners of thin cells. A wall or a throat one cell wide would otherwise fall between the corners.
pub(super) struct Pins(Block<[bool; 2]>);

impl Pins {
    pub fn none(corners: USizeVec3) -> Self {
        Self(Block { counts: corners, values: vec![[false; 2]; corners.element_product()] })
    }

    /// `centres` is negative in the cells that are inside.
    pub fn new(centres: &Block<f32>, corners: USizeVec3, periodic: [bool; 3]) -> Self {
        let cells = centres.counts;
        // Each cell's side, and whether it touches the other.
        let kinds = Block::from_fn(cells, |at| {
            let inside = centres.at(at) < 0.0;
            (inside, centres.around(at, periodic).iter().any(|&other| (other < 0.0) != inside))
        });
        let Self(mut pins) = Self::none(corners);
        let thin = Block::from_fn(cells, |at| {
            let (inside, touches) = kinds.at(at);
            (touches && !kinds.around(at, periodic).contains(&(inside, false))).then_some(inside)
        });
        let behind = [0, 1, 2].map(|a| {
            let pair = |i: usize| [-1, 0].map(|step| fold(i as isize + step, cells[a], periodic[a]));
            (0..corners[a]).map(pair).collect::<Vec<_>>()
        });
        pins.values.par_iter_mut().enumerate().for_each(|(index, pin)| {
            let at = unflatten(index, corners);
            for n in 0..8 {
                if let Some(inside) = thin.at([0, 1, 2].map(|a| behind[a][at[a]][n >> a & 1]).into()) {
                    pin[usize::from(inside)] = true;
                }
            }
        });
        Self(pins)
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
