//! One sweep of |∇s| = 1, outwards from the cores of interfaces, where s = w atanh |C|. It stores reach − s.

use crate::backend::cpu::common::eikonal::from_neighbours;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Spread;

impl Sweep for Spread {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Spread<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let c = k.phase.at(i).abs().min(V::one());
        let own = k.reach - k.width * c * (c * c * -4.0 + 15.0) / (c * c * -9.0 + 15.0);
        let tail = ((c - 0.7) * 5.0).at_least(0.0).min(V::one());
        let spread = own + tail * (from_neighbours::<V, D>(k.nearness, &job.grid, i) - own);
        k.spread.put(i, spread.only(c + k.volume.at(i).abs()));
    }
}
