//! A u at mid-step.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Carrier;

impl Sweep for Carrier {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Carrier<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            let u = k.velocity.at(f);
            k.flow.put(f, k.aperture.at(f).abs() * (u + k.ratio * 0.5 * (u - k.old_velocity.at(f))));
        }
    }
}
