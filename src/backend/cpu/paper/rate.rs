//! Y = Δt (−u·∇C + ∇·(M∇φ)).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Rate;

impl Sweep for Rate {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Rate<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut sum = V::zero();
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            sum = sum + (inflow(k, i, i - s, f, 1.0) + inflow(k, i, i + s, f + s, -1.0));
        }
        let size = k.volume.at(i).abs();
        k.change.put(i, (k.step * sum / size.at_least(1e-6)).only(size));
    }
}

#[inline(always)]
fn inflow<V: Lanes>(k: &Rate<On<V>>, i: usize, other: usize, f: usize, inwards: f64) -> V {
    let carried = k.velocity.at(f) * (0.5 * inwards) * (k.phase.at(other) - k.phase.at(i));
    k.aperture.at(f).abs() * (carried + k.mobility * (k.potential.at(other) - k.potential.at(i)))
}
