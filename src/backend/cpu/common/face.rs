//! A tanh profile across a face; see `shaders/common/face.wgsl`.

use crate::backend::cpu::prelude::*;

#[derive(Clone, Copy)]
pub struct Crossing<V> {
    square: V,
    half: V,
    pub whole: V,
}

impl<V: Lanes> Crossing<V> {
    #[inline(always)]
    pub fn new(slope: V) -> Self {
        let square = slope * slope;
        let half = slope * (square + 60.0) / (square * 12.0 + 120.0);
        Self { square, half, whole: half * 2.0 / (half * half + 1.0) }
    }

    #[inline(always)]
    pub fn excess(self, low: V, high: V) -> V {
        let (low, high, t) = (low.within(V::one()), high.within(V::one()), self.half);
        let (below, above) = (low * t + 1.0, V::one() - high * t);
        let f = ((low + t) * above + (high - t) * below) * 0.5 / (below * above);
        let series = self.square * (f * f * -3.0 + 2.0) * (7.0 / 720.0) + 1.0 / 12.0;
        f - (low + high) * 0.5 + f * (V::one() - f * f) * self.square * series
    }

    #[inline(always)]
    pub fn misfit(self, low: V, high: V) -> V {
        high - low - (V::one() - low * high).at_least(0.0) * self.whole
    }
}
