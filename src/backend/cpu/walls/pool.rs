//! Y_real += Σ w Y_linked.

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
        let sum = terms.fold(k.values.get(target), |sum, term| {
            let linked = donors.index(term);
            sum + (k.weights.get(term) * k.values.get(linked)).only(k.running.get(linked / TILE))
        });
        k.values.set(target, sum);
    }
}
