//! z += ω (r − Lz) / diag L, and r · z.

use crate::backend::cpu::common::poisson::poisson;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Finish, FinishResults};

impl Sweep for Finish {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Finish<On<V>>, job: &Job, i: usize, results: &mut FinishResults<V>) {
        let (inverse, r) = (k.inverse.at(i), k.residual.at(i));
        let z = (k.values.at(i) + k.weight * inverse * (r - poisson::<V, D>(k.conductance, k.values, &job.grid, i)))
            .only(inverse);
        k.smoothed.put(i, z);
        results.alignment = results.alignment + r * z;
    }
}
