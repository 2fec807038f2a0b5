//! δT = kept · δT − Δt ∇·(A u (T_upwind − T)) / V.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::Carry;

impl Sweep for Carry {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Carry<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (grid, level) = (&job.grid, k.values.at(i));
        let mut inflow = V::zero();
        for a in 0..D {
            let (low, high) = (carried(k, grid, a, i, level), carried(k, grid, a, i + grid.stride[a], level));
            inflow = inflow + Ring::of(grid, i).net(a, low, high);
        }
        let (volume, kept) = (k.volume.at(i), k.kept * k.change.at(i));
        k.change.put(i, kept.only(volume) + (k.step * inflow / volume.abs().at_least(1e-6)).only(volume.abs()));
    }
}

#[inline(always)]
fn carried<V: Lanes>(k: &Carry<On<V>>, grid: &Grid, a: usize, i: usize, level: V) -> V {
    let (f, s) = (a * grid.len + i, grid.stride[a]);
    let flow = k.aperture.at(f).abs() * k.velocity.at(f);
    let upwind = flow.if_positive(k.values.at(i - s) + k.slopes.at(f - s) * 0.5, k.values.at(i) - k.slopes.at(f) * 0.5);
    flow * (upwind - level)
}
