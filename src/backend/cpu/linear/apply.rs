//! L d = Σ k (d − neighbour), and d · Ld.

use crate::backend::cpu::common::poisson::Operator;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Apply, ApplyResults};

impl Sweep for Apply {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Apply<On<V>>, job: &Job, i: usize, results: &mut ApplyResults<V>) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        let (product, inverse) = operator.at::<D>(k.values, &job.grid, i);
        k.image.put(i, product.only(inverse));
        results.curvature = results.curvature + k.values.at(i) * product.only(inverse);
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Apply<On<V>>, job: &Job, i: usize) {
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        operator.prefetch::<D>(k.values, &job.grid, i);
        k.image.prefetch(i);
    }
}
