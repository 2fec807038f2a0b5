//! 1 / diag L = 1 / Σ k, or 0 in a cell with no unknown. Also finds the plain tiles of `common/poisson`.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Diagonal;

impl Sweep for Diagonal {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Diagonal<On<V>>, job: &Job, first: usize, _: &mut ()) {
        if !first.is_multiple_of(TILE) {
            return;
        }
        let (even, mut misfit) = (k.conductance.0.get(first), V::zero());
        for i in (first..first + TILE).step_by(V::COUNT) {
            let (owned, mut sum) = (k.owned.at(i).abs(), V::zero());
            for a in 0..D {
                let f = a * job.grid.len + i;
                let (low, high) = (k.conductance.at(f), k.conductance.at(f + job.grid.stride[a]));
                sum = sum + (low + high);
                misfit = misfit + (low - even).abs() + (high - even).abs();
            }
            misfit = owned.if_positive(misfit, V::one());
            k.inverse.put(i, (V::one() / sum).only(sum).only(owned));
        }
        if k.marks_plain != 0 {
            k.plain.0.set(first / TILE, if misfit.any() { 0.0 } else { even });
        }
    }
}
