//! z += ω (r − Lz) / diag L: one weighted Jacobi step.

use crate::backend::cpu::common::poisson::poisson;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Smooth;

impl Sweep for Smooth {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Smooth<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (inverse, left) =
            (k.inverse.at(i), k.residual.at(i) - poisson::<V, D>(k.conductance, k.values, &job.grid, i));
        k.smoothed.put(i, (k.values.at(i) + k.weight * inverse * left).only(inverse));
    }
}
