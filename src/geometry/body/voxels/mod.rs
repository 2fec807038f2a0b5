//! Bodies from pictures and voxels: read, smoothed, and fitted to the grid. The image fills the domain.

mod block;
mod checks;
mod fit;
pub(super) mod heights;
pub(super) mod labels;
mod level;
mod read;
mod smooth;
#[cfg(test)]
mod tests;
pub(super) mod values;
mod wall;

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use super::frame::Frame;
use super::lattice::Tile;
use block::Block;
use fit::Pins;
use labels::Owners;
use wall::Wall;

/// Distances are stored up to this many cells, and searched for beyond.
const STORED: f64 = 4.0;

/// Within this many cells of the wall, a centre has its own value. That fades over one cell more.
const NEAR: f64 = 1.5;

/// The most voxels along a cell that are smoothed. A finer image is sampled.
const FINEST: usize = 3;

/// Rounds of smoothing, which level steps up to about 15 voxels long. Steps smaller than a cell need fewer.
const ROUNDS: f64 = 100.0;

pub(super) struct Voxels {
    /// At the cell corners, in cells.
    distance: Block<f32>,
    /// At the cell centres, and right only near the wall. Corners miss the middle of a narrow gap.
    centres: Block<f32>,
    wall: Wall,
    /// What was added to the distance from `wall`, to keep the volume.
    shift: f64,
    /// A voxel's longest side, in cells.
    pub side: f64,
    /// Where it is the rock of several solids.
    owners: Option<Owners>,
}

impl Voxels {
    /// With a note of what the grid loses.
    fn checked(inside: &Block<bool>, frame: &Frame, notes: &mut Vec<String>) -> Self {
        let voxels = Self::new(inside, frame);
        notes.extend(checks::losses(inside, &voxels.distance, frame));
        voxels
    }

    fn new(inside: &Block<bool>, frame: &Frame) -> Self {
        let periodic = frame.periodic();
        let corners = frame.bounds().max.as_usizevec3() + 1;
        let cells = (corners - 1).max(USizeVec3::ONE);
        let counts = inside.counts.min(FINEST * cells);
        let sampled = Block::from_fn(counts, |at| inside.at((2 * at + 1) * inside.counts / (2 * counts)));
        let per_cell = (counts.as_dvec3() / cells.as_dvec3()).truncate().min_element().max(1.0);
        let mut smooth = smooth::smooth(&sampled, periodic, (ROUNDS / per_cell.powi(2)) as usize);
        if !frame.is_old {
            level::level(&mut smooth, &sampled, periodic);
        }
        let side = (cells.as_dvec3() / counts.as_dvec3()).max_element();
        let mut centres = smooth.resampled(cells, 0.5, cells, periodic);
        let scale = (cells.as_dvec3() / counts.as_dvec3()).truncate().min_element() as f32;
        centres.values.par_iter_mut().for_each(|value| *value *= scale);
        let mut field = smooth.resampled(cells, 0.0, corners, periodic);
        drop(smooth);

        // On a coarser grid, a whole cell for each thin part would be far more than its volume.
        let mut pins = match per_cell > 1.0 {
            true => Pins::none(corners),
            false => Pins::new(&centres, &field, frame.is_old, periodic),
        };
        pins.apply(&mut field, 0.0);
        let wall = Wall::new(&field, frame);
        let mut distance = wall.distances(&field, STORED + 0.5);
        let fraction = inside.values.par_iter().filter(|&&inside| inside).count() as f64 / inside.values.len() as f64;
        let mut shift = pins.level(&distance, cells, fraction);
        if per_cell <= 1.0 && !frame.is_old {
            // Those throats add volume, which a second shift takes back. That closes few more.
            pins.add_throats(&centres, &distance, shift, periodic);
            shift = pins.level(&distance, cells, fraction);
            pins.add_throats(&centres, &distance, shift, periodic);
        }
        pins.apply(&mut distance, shift);
        if frame.is_old {
            centres.values.par_iter_mut().for_each(|value| *value += shift);
        }
        Self { distance, centres, wall, shift: shift.into(), side, owners: None }
    }

    /// The solid that a point is in or near, if there is a choice.
    pub fn owner(&self, p: DVec3) -> Option<u32> {
        self.owners.as_ref()?.at(p)
    }

    pub fn sample(&self, tile: &Tile, band: f64, out: &mut [f64]) {
        let mut guess = None;
        for (value, p) in out.iter_mut().zip(tile.points()) {
            *value = self.distance.between(p);
            if p.x.fract() != 0.0 {
                let (own, far) = (self.centres.at(p.as_usizevec3()), (value.abs() - NEAR).clamp(0.0, 1.0));
                *value = far * *value + (1.0 - far) * f64::from(own);
            }
            if band > STORED && value.abs() > STORED - 1.0 {
                *value = self.wall.distance(p, band + 1.0, &mut guess).copysign(*value) + self.shift;
            }
        }
    }
}
