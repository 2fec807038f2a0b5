//! q += αd and r −= α Ld, with α = (r·z) / (d·Ld); then the next cycle's first Jacobi step, ω r / diag L.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::{Descend, DescendResults};

impl Sweep for Descend {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Descend<On<V>>, job: &Job, i: usize, results: &mut DescendResults<V>) {
        let length = registers::quotient(job.registers[k.now], job.registers[registers::CURVATURE]);
        let r = k.residual.at(i) - k.image.at(i) * length;
        k.solution.put(i, k.solution.at(i) + k.direction.at(i) * length);
        k.residual.put(i, r);
        k.smoothed.put(i, k.weight * k.inverse.at(i) * r);
        results.residual = results.residual + r * r;
        results.iterations = V::splat(job.registers[registers::ITERATIONS] + 1.0);
        results.enough = if job.registers[registers::ITERATIONS] == 0.0 {
            let ratio = registers::quotient(job.registers[registers::ENERGY], job.registers[k.now]);
            k.most_left.min(k.tolerance * ratio) * job.registers[registers::RESIDUAL]
        } else {
            V::splat(job.registers[registers::ENOUGH])
        };
    }
}
