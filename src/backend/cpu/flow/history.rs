//! u* = uⁿ + r (uⁿ − uⁿ⁻¹), and source = ρ (a uⁿ + b uⁿ⁻¹): the known part of BDF2, with r = Δt / Δt_before.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::History;

impl Sweep for History {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &History<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            let (u, old) = (k.velocity.at(f).only(k.aperture.at(f)), k.old_velocity.at(f).only(k.aperture.at(f)));
            k.guess.put(f, u + k.ratio * (u - old));
            k.source.put(f, k.density.face_mean(i, job.grid.stride[a]) * (k.weight * u + k.old_weight * old));
        }
    }
}
