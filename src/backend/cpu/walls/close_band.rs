//! A tile joins the band if a stencil that it holds has a donor there.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::CloseBand;

impl Item for CloseBand {
    #[inline(always)]
    fn item<T: Real>(k: &CloseBand<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let Stencil { target, mut terms, donors, .. } = Stencil::new(k.table, job, n);
        let mark = |entry: usize| k.band.get_atomic(entry / TILE);
        if mark(target) == 0.0 && terms.any(|term| mark(donors.index(term)) == 1.0) {
            k.band.set_atomic(target / TILE, 2.0);
        }
    }
}
