//! d = z + βd, with β = (r·z) / (r·z)_before.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Direction;

impl Sweep for Direction {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Direction<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let keep = registers::quotient(job.registers[k.now], job.registers[k.before]);
        k.direction.put(i, k.smoothed.at(i) + k.direction.at(i) * keep);
    }
}
