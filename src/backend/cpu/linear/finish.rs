//! z += ω (r − Lz) / diag L, and r · z.

use crate::backend::cpu::common::poisson::Operator;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Finish, FinishResults};

impl Sweep for Finish {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Finish<On<V>>, job: &Job, i: usize, results: &mut FinishResults<V>) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        let ((product, inverse), r) = (operator.at::<D>(k.values, &job.grid, i), k.residual.at(i));
        let z = (k.values.at(i) + k.weight * inverse * (r - product)).only(inverse);
        k.smoothed.put(i, z);
        results.alignment = results.alignment + r * z;
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Finish<On<V>>, job: &Job, i: usize) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        operator.prefetch::<D>(k.values, &job.grid, i);
        k.residual.prefetch(i);
        k.smoothed.prefetch(i);
    }
}
