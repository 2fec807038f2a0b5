//! The mixture's properties; see `shaders/common/blend.wgsl` and `fluids.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn blend<N: Number>(pair: PerFluid<N>, c: N) -> N {
    let half = c.within(N::one()) * 0.5;
    (half + 0.5) * pair.liquid + (-half + 0.5) * pair.ambient
}

#[inline(always)]
pub fn viscosity_of<N: Number>(viscosities: PerFluid<N>, sharpness: N, harmonic: usize, c: N) -> N {
    let c = c * sharpness;
    if harmonic != 0 {
        viscosities.liquid * viscosities.ambient / blend(viscosities, -c)
    } else {
        blend(viscosities, c)
    }
}
