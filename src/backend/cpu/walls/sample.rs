//! sum = constant + Σ w q_donor.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Sample;

impl Item for Sample {
    #[inline(always)]
    fn item<T: Real>(k: &Sample<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        k.sums.set_raw(n, k.constants.raw(n) + Stencil::new(k.table, job, n).sum(k.weights, k.values));
    }
}
