//! r = −∇·(Au).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Inflow;

impl Sweep for Inflow {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Inflow<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut sum = V::zero();
        for a in 0..D {
            let (low, high) = (a * job.grid.len + i, a * job.grid.len + i + job.grid.stride[a]);
            sum =
                sum + (k.aperture.at(low).abs() * k.velocity.at(low) - k.aperture.at(high).abs() * k.velocity.at(high));
        }
        k.inflow.put(i, sum);
    }
}
