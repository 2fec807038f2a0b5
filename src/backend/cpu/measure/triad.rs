//! a += b · c, to measure the bandwidth of the memory.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::Triad;

impl Sweep for Triad {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Triad<On<V>>, _: &Job, i: usize, _: &mut ()) {
        k.sums.put(i, k.sums.at(i) + k.first.at(i) * k.second.at(i));
    }
}
