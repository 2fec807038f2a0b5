//! See `shaders/common/atanh.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn atanh_core<N: Number>(upper: N, lower: N) -> N {
    let (u, l) = (upper * upper, lower * lower);
    upper * (l * (l * 945.0 - u * 735.0) + u * u * 64.0) / (lower * (l * (l * 945.0 - u * 1050.0) + u * u * 225.0))
}

#[inline(always)]
pub fn atanh_tail<N: Number>(c: N) -> N {
    let once = (N::one() - c * c).sqrt() + 1.0;
    atanh_core(c, once + (once * once - c * c).sqrt()) * 4.0
}
