//! u* = uⁿ + r (uⁿ − uⁿ⁻¹), with r = Δt / Δt_before.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::History;

impl Sweep for History {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &History<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            let (u, old) = (k.velocity.at(f), if k.in_place != 0 { k.guess.at(f) } else { k.old_velocity.at(f) });
            k.guess.put(f, (u + k.ratio * (u - old)).only(k.aperture.at(f)));
        }
    }
}
