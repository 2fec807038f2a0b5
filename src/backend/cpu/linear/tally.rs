use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Tally;
use crate::backend::registers::{ITERATIONS, MOST_ITERATIONS, RESIDUAL, SOLVES, TARGET, WORST_MISS};

impl Item for Tally {
    #[inline(always)]
    fn item<T: Real>(k: &Tally<Each<T>>, job: &Job, _: usize, results: &mut Results<f64>) {
        let miss = registers::quotient(job.registers[RESIDUAL], job.registers[TARGET]).sqrt().min(k.ceiling);
        let halts = k.may_halt != 0 && job.registers[RESIDUAL] > job.registers[TARGET];
        results[0] = job.registers[MOST_ITERATIONS].max(job.registers[ITERATIONS]);
        results[1] = job.registers[WORST_MISS].max(if halts { 0.0 } else { miss });
        results[2] = job.registers[SOLVES] + f64::from(!halts);
        results[3] = f64::from(halts);
    }
}
