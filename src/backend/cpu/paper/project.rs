//! u −= ∇s and p += weight · s, where ∇²s = ∇·(Au).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Project;

impl Sweep for Project {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Project<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let s = job.grid.len + i;
        let mut touched = if k.everywhere != 0 { V::one() } else { V::zero() };
        for a in 0..D {
            let (f, stride) = (a * job.grid.len + i, job.grid.stride[a]);
            k.velocity.put(f, k.velocity.at(f) - k.pressure.face_rise(s, stride).only(k.aperture.at(f).abs()));
            touched = touched.max(k.aperture.at(f).max(k.aperture.at(f + stride)));
        }
        k.pressure.put(i, k.pressure.at(i) + (k.pressure_weight * k.pressure.at(s)).only(touched));
    }
}
