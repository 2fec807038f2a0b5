//! q_target += sign · shift.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Shift;

const ITEMS_AHEAD: usize = 64;

impl Item for Shift {
    #[inline(always)]
    fn item<T: Real>(k: &Shift<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        k.values.prefetch(k.table.index((n + ITEMS_AHEAD).min(job.items - 1)));
        let target = Stencil::new(k.table, job, n).target;
        k.values.set(target, k.values.get(target) + k.sign * k.shifts.get(n));
    }
}
