//! Y_real += Σ w Y_linked, or q_linked = Σ w q_real.

use std::ops::Range;

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Pool;

impl Stretch for Pool {
    #[inline(always)]
    fn items<T: Real>(k: &Pool<Each<T>>, job: &Job, items: Range<usize>, _: &mut ()) {
        for n in Stencil::running(k.table, items, k.running) {
            let Stencil { target, terms, donors, .. } = Stencil::new(k.table, job, n);
            let sum = terms.fold(if k.kept != 0 { k.values.get(target) } else { 0.0 }, |sum, term| {
                let linked = donors.index(term);
                sum + (k.weights.get(term) * k.values.get(linked)).only(k.running.get(linked / TILE))
            });
            k.values.set(target, sum);
        }
    }
}
