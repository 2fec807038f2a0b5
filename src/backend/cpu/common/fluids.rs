//! The mixture's properties; see `shaders/common/blend.wgsl` and `fluids.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn blend<N: Number>(pair: PerFluid<N>, c: N) -> N {
    let half = c.within(N::one()) * 0.5;
    (half + 0.5) * pair.liquid + (N::splat(0.5) - half) * pair.ambient
}

#[inline(always)]
pub fn blend_between<N: Number>(pair: PerFluid<N>, low: N, high: N) -> N {
    let sum = low.within(N::one()) + high.within(N::one());
    (sum + 2.0) * (pair.liquid * 0.25) + (N::splat(2.0) - sum) * (pair.ambient * 0.25)
}

#[inline(always)]
pub fn pure<N: Number>(pair: PerFluid<N>, c: N) -> N {
    c.if_positive(pair.liquid, pair.ambient)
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
