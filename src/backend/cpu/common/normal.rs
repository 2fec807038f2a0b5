//! The distance from the interface, and its normal; see `shaders/common/normal.wgsl`.

use crate::backend::cpu::prelude::*;

pub struct Depths<V: Lanes> {
    nearness: Vectors<V>,
    sides: Vectors<V>,
    reach: V,
}

impl<V: Lanes> Depths<V> {
    /// The sign of `sides` tells the liquid from the ambient.
    #[inline(always)]
    pub fn new(phase: Vectors<V>, sides: Vectors<V>, reach: V, grid: &Grid) -> Self {
        Self { nearness: Vectors(phase.0.from(grid.len)), sides, reach }
    }

    #[inline(always)]
    pub fn at(&self, i: usize) -> V {
        let distance = self.reach - self.nearness.at(i);
        self.sides.at(i).if_positive(distance, -distance)
    }

    #[inline(always)]
    pub fn normal<const D: usize>(&self, grid: &Grid, i: usize, a: usize) -> V {
        let low = i - grid.stride[a];
        let along = self.at(i) - self.at(low);
        let mut square = along * along;
        if !square.any() {
            return V::zero();
        }
        for b in 0..D {
            if b != a {
                let s = grid.stride[b];
                let rises = (self.at(i + s) - self.at(i - s)) + (self.at(low + s) - self.at(low - s));
                square = square + rises * rises * 0.0625;
            }
        }
        along / square.at_least(0.25).sqrt()
    }
}
