//! z += ω (r − Lz) / diag L: one weighted Jacobi step.

use crate::backend::cpu::common::poisson::Operator;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Smooth;

impl Sweep for Smooth {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Smooth<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        let (product, inverse) = operator.at::<D>(k.values, &job.grid, i);
        k.smoothed.put(i, (k.values.at(i) + k.weight * inverse * (k.residual.at(i) - product)).only(inverse));
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Smooth<On<V>>, job: &Job, i: usize) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        operator.prefetch::<D>(k.values, &job.grid, i);
        k.residual.prefetch(i);
        k.smoothed.prefetch(i);
    }
}
