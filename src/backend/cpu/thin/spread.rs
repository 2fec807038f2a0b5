//! One sweep of |∇s| = 1, with s = w atanh |C| up to |C| = 0.95, and from the neighbours alone past 0.99.

use crate::backend::cpu::common::atanh::atanh_tail;
use crate::backend::cpu::common::eikonal::from_neighbours;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Spread;

impl Sweep for Spread {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Spread<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let c = k.phase.at(i).abs().min(V::one());
        let core = ((-c + 0.99) * 25.0).at_least(0.0).min(V::one());
        let mut spread = from_neighbours::<V, D>(k.nearness, &job.grid, i);
        if core.any() {
            spread = spread + core * (k.reach - k.width * atanh_tail(c) - spread);
        }
        k.spread.put(i, spread.only(c + k.volume.at(i).abs()));
    }
}
