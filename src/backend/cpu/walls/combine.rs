//! q_target = constant + Σ w q_donor.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Combine;

impl Item for Combine {
    #[inline(always)]
    fn item<T: Real>(k: &Combine<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let stencil = Stencil::new(k.table, job, n);
        k.values.set_raw(stencil.target, k.constants.raw(n) + stencil.sum(k.weights, k.values));
    }
}
