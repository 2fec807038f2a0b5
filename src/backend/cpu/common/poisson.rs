//! The pressure operator; see `shaders/common/poisson.wgsl`.

use super::faces::high_faces;
use crate::backend::cpu::prelude::*;

#[derive(Clone, Copy)]
pub struct Operator<V: Lanes> {
    pub conductance: Vectors<V>,
    pub inverse: Vectors<V>,
    pub plain: Vectors<V>,
}

impl<V: Lanes> Operator<V> {
    /// L `values`, and one over the diagonal of L, for a vector within one tile.
    #[inline(always)]
    pub fn at<const D: usize>(&self, values: Vectors<V>, grid: &Grid, i: usize) -> (V, V) {
        self.with::<D>(self.plain.0.get(i / TILE), values, grid, i)
    }

    /// The same for a vector that may lie in two.
    #[inline(always)]
    pub fn across<const D: usize>(&self, values: Vectors<V>, grid: &Grid, i: usize) -> (V, V) {
        let (first, last) = (self.plain.0.get(i / TILE), self.plain.0.get((i + V::COUNT - 1) / TILE));
        self.with::<D>(if first == last { first } else { 0.0 }, values, grid, i)
    }

    #[inline(always)]
    fn with<const D: usize>(&self, even: f64, values: Vectors<V>, grid: &Grid, i: usize) -> (V, V) {
        if even != 0.0 {
            let even = V::splat(even);
            return (product::<V, D>([[even; 2]; D], values, grid, i), V::one() / (even * (2 * D) as f64));
        }
        let mut sides = [[V::zero(); 2]; D];
        for (a, sides) in sides.iter_mut().enumerate() {
            let face = a * grid.len + i;
            *sides = [self.conductance.at(face), self.conductance.at(face + grid.stride[a])];
        }
        (product::<V, D>(sides, values, grid, i), self.inverse.at(i))
    }

    #[inline(always)]
    pub fn prefetch<const D: usize>(&self, values: Vectors<V>, grid: &Grid, i: usize) {
        values.prefetch(i + grid.stride[D - 1]);
        if self.plain.0.get(i / TILE) == 0.0 || self.plain.0.get(i.div_ceil(TILE)) == 0.0 {
            self.inverse.prefetch(i);
            for face in high_faces::<D>(grid, i) {
                self.conductance.prefetch(face);
            }
            self.conductance.prefetch(grid.len + i);
            self.conductance.prefetch((D - 1) * grid.len + i);
        }
    }
}

#[inline(always)]
fn product<V: Lanes, const D: usize>(sides: [[V; 2]; D], values: Vectors<V>, grid: &Grid, i: usize) -> V {
    let (here, mut sum) = (values.at(i), V::zero());
    for (a, &[low, high]) in sides.iter().enumerate() {
        let s = grid.stride[a];
        sum = sum + (low * (here - values.at(i - s)) + high * (here - values.at(i + s)));
    }
    sum
}
