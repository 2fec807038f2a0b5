//! The cells of an interface; see `shaders/common/band.wgsl`.

use crate::backend::cpu::prelude::*;

pub const PURE_MARK: f64 = 2.0;
pub const MOST_MIXED: f64 = 1.5;
pub const LEFT_OUT: f64 = 1e9;

#[inline(always)]
pub fn mixed<N: Number>(c: N) -> N {
    N::splat(MOST_MIXED) - c.abs()
}

/// Above zero where both cells beside the low face of `i` are in the band.
#[inline(always)]
pub fn mixed_face<V: Lanes>(predicted: Vectors<V>, i: usize, stride: usize) -> V {
    mixed(predicted.at(i)).min(mixed(predicted.at(i - stride)))
}
