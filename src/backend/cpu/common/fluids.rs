//! The mixture's properties; see `shaders/common/blend.wgsl` and `fluids.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn blend<N: Number>(pair: [N; 3], c: N) -> N {
    let half = c.within(N::one()) * 0.5;
    (half + 0.5) * pair[0] + (-half + 0.5) * pair[1]
}

#[inline(always)]
pub fn viscosity_of<N: Number>(viscosities: [N; 3], harmonic: usize, c: N) -> N {
    let c = c * viscosities[2];
    if harmonic != 0 { viscosities[0] * viscosities[1] / blend(viscosities, -c) } else { blend(viscosities, c) }
}
