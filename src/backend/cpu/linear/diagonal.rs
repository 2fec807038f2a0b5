//! 1 / diag L = 1 / Σ k, or 0 in a cell with no unknown.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Diagonal;

impl Sweep for Diagonal {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Diagonal<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut sum = V::zero();
        for a in 0..D {
            let f = a * job.grid.len + i;
            sum = sum + (k.conductance.at(f) + k.conductance.at(f + job.grid.stride[a]));
        }
        k.inverse.put(i, (V::one() / sum).only(sum).only(k.owned.at(i).abs()));
    }
}
