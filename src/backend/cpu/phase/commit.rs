//! C += Y.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Commit;

impl Sweep for Commit {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Commit<On<V>>, _: &Job, i: usize, _: &mut ()) {
        k.phase.put(i, k.phase.at(i) + k.change.at(i));
    }
}
