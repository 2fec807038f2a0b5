//! The miss of a solve, |r| over its target, and the counts that the host reads.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Tally, TallyResults};
use crate::backend::registers::{ITERATIONS, MOST_ITERATIONS, RESIDUAL, SOLVES, WORST_MISS};

impl Item for Tally {
    #[inline(always)]
    fn item<T: Real>(k: &Tally<Each<T>>, job: &Job, _: usize, results: &mut TallyResults<f64>) {
        let miss = registers::quotient(job.registers[RESIDUAL], registers::goal(job.registers)).sqrt().min(k.ceiling);
        let halts = k.may_halt != 0 && job.registers[RESIDUAL] > registers::goal(job.registers);
        results.most_iterations = job.registers[MOST_ITERATIONS].max(job.registers[ITERATIONS]);
        results.worst_miss = job.registers[WORST_MISS].max(if halts { 0.0 } else { miss });
        results.solves = job.registers[SOLVES] + f64::from(!halts);
        results.halted = f64::from(halts);
    }
}
