//! Y_real += Σ w Y_linked, or q_linked = Σ w q_real.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Pool;

impl Item for Pool {
    #[inline(always)]
    fn item<T: Real>(k: &Pool<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let Stencil { target, terms, donors } = Stencil::new(k.table, job, n);
        if k.running.get(target / TILE) == 0.0 {
            return;
        }
        let sum = terms.fold(if k.kept != 0 { k.values.get(target) } else { 0.0 }, |sum, term| {
            let linked = donors.index(term);
            sum + (k.weights.get(term) * k.values.get(linked)).only(k.running.get(linked / TILE))
        });
        k.values.set(target, sum);
    }
}
