//! The distance to the zero set of values at the cell corners.

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use super::block::Block;
use crate::geometry::body::frame::Frame;
use crate::geometry::body::lattice::unflatten;
use crate::geometry::body::tree::Tree;

/// Discs of this radius, about the points where the wall cuts the cells' edges, cover it.
const DISC: f64 = 0.7;

/// A corner none of whose edges is cut is at least this far from the wall.
const CLEAR: f64 = 0.5;

pub(super) struct Wall {
    periodic: [bool; 3],
    shifts: Vec<DVec3>,
    /// Where the wall cuts edges.
    tree: Tree,
    normals: Vec<DVec3>,
}

impl Wall {
    pub fn new(field: &Block<f32>, frame: &Frame) -> Self {
        let periodic = frame.periodic();
        let cut = |at: USizeVec3, next: USizeVec3| {
            let (here, there) = (f64::from(field.at(at)), f64::from(field.at(next)));
            ((here < 0.0) != (there < 0.0)).then(|| {
                let fraction = here / (here - there);
                let normal = gradient(field, at, periodic).lerp(gradient(field, next, periodic), fraction);
                let edge = (next - at).as_dvec3();
                ([at.as_dvec3() + fraction * edge; 3], normal.normalize_or(edge))
            })
        };
        let cuts = (0..field.values.len()).into_par_iter().flat_map_iter(|index| {
            let at = unflatten(index, field.counts);
            USizeVec3::AXES.into_iter().filter_map(move |axis| cut(at, (at + axis).min(field.counts - 1)))
        });
        let (points, normals): (Vec<_>, Vec<_>) = cuts.unzip();
        let shifts = frame.multiples(periodic.map(|wraps| if wraps { -1..=1 } else { 0..=0 }));
        Self { periodic, shifts, tree: Tree::new(&points), normals }
    }

    /// The distance from `p`, up to `limit`. `guess` is kept from one point to the next, to speed the search.
    pub fn distance(&self, p: DVec3, limit: f64, guess: &mut Option<usize>) -> f64 {
        let (mut reach, mut distance) = (limit + DISC, limit);
        for &shift in &self.shifts {
            let is_own = shift == DVec3::ZERO;
            if self.tree.bounds().distance_squared(p - shift) < reach * reach
                && let Some(hit) = self.tree.nearest(p - shift, reach, guess.filter(|_| is_own))
            {
                let height = (p - shift - hit.point).dot(self.normals[self.tree.sources[hit.index] as usize]);
                let aside = (hit.distance.powi(2) - height * height).max(0.0).sqrt();
                (reach, distance) = (hit.distance, height.hypot((aside - DISC).max(0.0)).min(limit));
                *guess = if is_own { Some(hit.index) } else { *guess };
            }
        }
        distance
    }

    /// The signed distance at each corner of the field that made this wall, up to `limit`.
    pub fn distances(&self, field: &Block<f32>, limit: f64) -> Block<f32> {
        let mut out = field.clone();
        out.values.par_chunks_mut(field.counts.x).enumerate().for_each(|(row, values)| {
            let mut guess = None;
            for (x, value) in values.iter_mut().enumerate() {
                let at = USizeVec3::new(x, row % field.counts.y, row / field.counts.y);
                let others = beside(field, at, self.periodic).into_iter().flatten();
                let across = others.filter(|&other| (other < 0.0) != (*value < 0.0));
                // Beside the wall the values are only scaled, which leaves the wall in its place.
                *value = match across.map(|other| (other - *value).abs()).reduce(f32::max) {
                    Some(rise) => *value / rise.max(gradient(field, at, self.periodic).length() as f32),
                    None if *value == 0.0 => 0.0,
                    None => (self.distance(at.as_dvec3(), limit, &mut guess).max(CLEAR) as f32).copysign(*value),
                };
            }
        });
        out
    }
}

/// The values before and after a corner, by axis. The two ends of a periodic axis are the same corner.
fn beside(field: &Block<f32>, at: USizeVec3, periodic: [bool; 3]) -> [[f32; 2]; 3] {
    std::array::from_fn(|axis| {
        let (i, last) = (at[axis], field.counts[axis] - 1);
        let (second, before_last) = (last.min(1), last.saturating_sub(1));
        let (low, high) = if periodic[axis] { (before_last, second) } else { (second, before_last) };
        [if i == 0 { low } else { i - 1 }, if i == last { high } else { i + 1 }].map(|place| {
            let mut at = at;
            at[axis] = place;
            field.at(at)
        })
    })
}

fn gradient(field: &Block<f32>, at: USizeVec3, periodic: [bool; 3]) -> DVec3 {
    beside(field, at, periodic).map(|[low, high]| f64::from(high - low) / 2.0).into()
}
