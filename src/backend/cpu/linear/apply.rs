//! L d = Σ k (d − neighbour), and d · Ld.

use crate::backend::cpu::common::poisson::poisson;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Apply, ApplyResults};

impl Sweep for Apply {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Apply<On<V>>, job: &Job, i: usize, results: &mut ApplyResults<V>) {
        let product = poisson::<V, D>(k.conductance, k.values, &job.grid, i).only(k.inverse.at(i));
        k.image.put(i, product);
        results.curvature = results.curvature + k.values.at(i) * product;
    }
}
