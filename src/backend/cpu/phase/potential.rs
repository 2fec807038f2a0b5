//! φ = λ (ψ'(C)/ε² − ∇²C).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Potential;

impl Sweep for Potential {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Potential<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let c = k.phase.at(i);
        let mut laplacian = V::zero();
        for (a, &s) in job.grid.stride[..D].iter().enumerate() {
            laplacian = laplacian + Ring::of(&job.grid, i).net(a, k.phase.at(i - s) - c, c - k.phase.at(i + s));
        }
        k.potential.put(i, (k.bulk * job.energy.force(c) - k.gradient * laplacian).only(k.volume.at(i)));
    }
}
