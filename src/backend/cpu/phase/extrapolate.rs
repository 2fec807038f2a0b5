//! C* = Cⁿ + r (Cⁿ − Cⁿ⁻¹), with r = Δt / Δt_before, in the band.

use crate::backend::cpu::common::band::{MOST_MIXED, PURE_MARK};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Extrapolate;

impl Sweep for Extrapolate {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Extrapolate<On<V>>, _: &Job, i: usize, _: &mut ()) {
        let now = k.phase.at(i);
        let next = now + k.ratio * k.change.at(i);
        let in_band = (V::one() - now * now).abs().max((V::one() - next * next).abs()) - k.tail;
        let pure = now.if_positive(V::splat(PURE_MARK), V::splat(-PURE_MARK));
        k.predicted.put(i, in_band.if_positive(next.within(V::splat(0.9 * MOST_MIXED)), pure));
    }
}
