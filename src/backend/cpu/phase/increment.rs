//! Y = −Δt ∇·F / V.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Increment;

impl Sweep for Increment {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Increment<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut inflow = V::zero();
        for a in 0..D {
            let f = a * job.grid.len + i;
            // Adding 1.5 rounds each transfer to the last digit of C = ±1.
            let (low, high) = (k.step * k.flux.at(f) + 1.5, k.step * k.flux.at(f + job.grid.stride[a]) + 1.5);
            inflow = inflow + Ring::of(&job.grid, i).net(a, low - 1.5, high - 1.5);
        }
        let size = k.volume.at(i).abs();
        k.change.put(i, (inflow / size.at_least(1e-6)).only(size));
    }
}
