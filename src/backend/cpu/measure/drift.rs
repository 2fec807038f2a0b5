//! ∫ |q − q_before| dV, ∫ |q| dV and ∫ q dV of any field q.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::{Drift, DriftResults};

impl Sweep for Drift {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Drift<On<V>>, job: &Job, i: usize, results: &mut DriftResults<V>) {
        let size = Ring::of(&job.grid, i).weigh(k.mask.at(i).at_least(0.0));
        let value = k.values.at(i).only(size);
        results.change = results.change + size * (value - k.before.at(i)).abs();
        results.size = results.size + size * value.abs();
        results.total = results.total + size * value;
        results.volume = results.volume + size;
        k.before.put(i, value);
    }
}
