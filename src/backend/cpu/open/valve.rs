//! o = 1 where the flow is pushed inwards, and else o rises with the share of the passing fluid beside the face.

use crate::backend::cpu::common::unsolved::if_solved;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Valve;

impl Item for Valve {
    #[inline(always)]
    fn item<T: Real>(k: &Valve<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let f = k.table.index(n);
        let cell = f - k.axis * job.grid.len - k.side * job.grid.stride[k.axis];
        let share = ((k.entering * k.phase.get(cell) - k.shut) / (k.open - k.shut)).max(k.least).min(1.0);
        let inwards = if_solved(if k.side == 0 { k.source.get(f) } else { -k.source.get(f) }, k.source.get(f));
        k.openness.set(n, if inwards > 0.0 { 1.0 } else { share });
    }
}
