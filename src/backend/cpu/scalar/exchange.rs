//! δT += weight · (constant + Σ w T_donor): the flux from a piece of wall.

use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::Exchange;

impl Item for Exchange {
    #[inline(always)]
    fn item<T: Real>(k: &Exchange<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let stencil = Stencil::new(k.table, job, n);
        let sum: f64 = (k.constants.raw(n) + stencil.sum(k.weights, k.values)).into();
        k.change.set(stencil.target, k.change.get(stencil.target) + k.flux_weight * sum);
    }
}
