//! u* = u + δu + carry · ∇s, where δu comes from the Helmholtz solve and s is the last correction.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Complete;

impl Sweep for Complete {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Complete<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            let carried = k.carry * k.correction.face_rise(i, job.grid.stride[a]);
            k.next.put(f, (k.next.at(f) + k.velocity.at(f) + carried).only(k.aperture.at(f)));
        }
    }
}
