//! Values on a regular lattice, and passes over them along one axis.

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use crate::geometry::body::lattice::{flatten, unflatten};

/// x fastest.
#[derive(Clone)]
pub(super) struct Block<T> {
    pub counts: USizeVec3,
    pub values: Vec<T>,
}

/// The one of `count` cells that stands for `index`: by wrapping on a periodic axis, and else by mirroring.
pub(super) fn fold(index: isize, count: usize, periodic: bool) -> usize {
    let index = index.rem_euclid(if periodic { count } else { 2 * count } as isize) as usize;
    index.min(2 * count - 1 - index)
}

impl<T: Copy + Send + Sync> Block<T> {
    pub fn from_fn(counts: USizeVec3, value: impl Fn(USizeVec3) -> T + Sync) -> Self {
        let values = (0..counts.element_product()).into_par_iter().map(|i| value(unflatten(i, counts))).collect();
        Self { counts, values }
    }

    pub fn at(&self, at: USizeVec3) -> T {
        self.values[flatten(at, self.counts)]
    }

    /// The values of the cells across a cell's six faces.
    pub fn around(&self, at: USizeVec3, periodic: [bool; 3]) -> [T; 6] {
        std::array::from_fn(|n| {
            let (axis, mut next) = (n / 2, at);
            next[axis] = at[axis].wrapping_add_signed(if n % 2 == 0 { -1 } else { 1 });
            if next[axis] >= self.counts[axis] {
                next[axis] = fold(next[axis] as isize, self.counts[axis], periodic[axis]);
            }
            self.at(next)
        })
    }
}

impl Block<f32> {
    /// Added in order, so that the threads do not change it.
    pub fn total(&self) -> f64 {
        self.values.iter().copied().map(f64::from).sum()
    }

    /// Place `i` along the axis starts at zero, and takes in the places and weights of `taps[i]` by `add`.
    pub fn sweep(&self, axis: usize, taps: &[Vec<(usize, f32)>], add: impl Fn(f32, f32, f32) -> f32 + Sync) -> Self {
        let mut counts = self.counts;
        counts[axis] = taps.len();
        let stride: usize = counts.to_array()[..axis].iter().product();
        let mut values = vec![0.0; counts.element_product()];
        let slabs = values.par_chunks_mut(stride * taps.len()).zip(self.values.par_chunks(stride * self.counts[axis]));
        slabs.for_each(|(to, from)| {
            if stride == 1 {
                let gathered = |taps: &Vec<(usize, f32)>| taps.iter().fold(0.0, |to, &(at, w)| add(to, from[at], w));
                return to.iter_mut().zip(taps).for_each(|(to, taps)| *to = gathered(taps));
            }
            for (to, taps) in to.chunks_mut(stride).zip(taps) {
                for &(place, weight) in taps {
                    to.iter_mut().zip(&from[place * stride..]).for_each(|(to, &from)| *to = add(*to, from, weight));
                }
            }
        });
        Self { counts, values }
    }

    /// Cubic interpolation from the centres of these cells to `counts` points, which stand at `offset`, `offset` + 1
    /// and so on in another division of the same box into `cells`.
    pub fn resampled(&self, cells: USizeVec3, offset: f64, counts: USizeVec3, periodic: [bool; 3]) -> Self {
        let along = |block: &Self, axis: usize| {
            let count = self.counts[axis];
            let taps = |i: usize| {
                let x = (i as f64 + offset) * count as f64 / cells[axis] as f64 - 0.5;
                let (t, s) = ((x - x.floor()) as f32, (1.0 - x + x.floor()) as f32);
                let weights =
                    [-t * s * s, s * (2.0 + t * (2.0 - 3.0 * t)), t * (2.0 + s * (2.0 - 3.0 * s)), -s * t * t];
                (x.floor() as isize - 1..)
                    .zip(weights)
                    .map(|(j, w)| (fold(j, count, periodic[axis]), w / 2.0))
                    .collect()
            };
            block.sweep(axis, &(0..counts[axis]).map(taps).collect::<Vec<_>>(), |sum, value, w| sum + w * value)
        };
        along(&along(&along(self, 0), 1), 2)
    }

    /// The values at a cell's corners, if these are corner values. Bit `a` is set at the high end of axis `a`.
    pub fn corners(&self, cell: USizeVec3) -> [f32; 8] {
        std::array::from_fn(|n| self.at((cell + USizeVec3::new(n & 1, n >> 1 & 1, n >> 2)).min(self.counts - 1)))
    }

    /// Multilinear between the values, which stand at whole numbers.
    pub fn between(&self, p: DVec3) -> f64 {
        let (d, t) = (self.corners(p.as_usizevec3()).map(f64::from), p - p.floor());
        let mix = |low: f64, high: f64, t: f64| low + t * (high - low);
        let square = |d: &[f64]| mix(mix(d[0], d[1], t.x), mix(d[2], d[3], t.x), t.y);
        mix(square(&d[..4]), square(&d[4..]), t.z)
    }
}
