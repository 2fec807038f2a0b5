//! See `shaders/common/eikonal.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn from_neighbours<V: Lanes, const D: usize>(nearness: Vectors<V>, grid: &Grid, i: usize) -> V {
    let mut sides = [V::zero(); 3];
    for (side, &s) in sides.iter_mut().zip(&grid.stride[..D]) {
        *side = nearness.at(i - s).max(nearness.at(i + s));
    }
    let [x, y, z] = sides;
    let (high, low) = (x.max(y), x.min(y));
    let best = high.max(z);
    if !best.any() {
        return V::zero();
    }
    let second = (best - low.max(high.min(z))).min(V::one());
    let mut step = (second + (-second * second + 2.0).sqrt()) * 0.5;
    if D == 3 {
        let third = (best - low.min(z)).min(step);
        let sum = second + third;
        step = (sum + (sum * sum - (second * second + third * third - 1.0) * 3.0).at_least(0.0).sqrt()) * (1.0 / 3.0);
    }
    (best - step).at_least(0.0)
}
