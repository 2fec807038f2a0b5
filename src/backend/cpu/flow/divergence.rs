//! r = −∇·(Au), q = 0, and the first Jacobi step ω r / diag L. The solve is to bring |r|² down to
//! tolerance² |r|² + noise² |Σ|Au||².

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::{Divergence, DivergenceResults};

impl Sweep for Divergence {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Divergence<On<V>>, job: &Job, i: usize, results: &mut DivergenceResults<V>) {
        let (mut inflow, mut size, ring) = (V::zero(), V::zero(), Ring::of(&job.grid, i));
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high) =
                (k.aperture.at(f).abs() * k.velocity.at(f), k.aperture.at(f + s).abs() * k.velocity.at(f + s));
            inflow = inflow + ring.net(a, low, high);
            size = size + low.abs() + high.abs();
        }
        let inverse = k.inverse.at(i);
        let (r, rounding) = (ring.weigh(inflow).only(inverse), (k.noise * ring.weigh(size)).only(inverse));
        k.residual.put(i, r);
        k.solution.put(i, V::zero());
        k.smoothed.put(i, k.weight * inverse * r);
        results.energy = results.energy + (ring.weigh(size) * ring.weigh(size) * inverse).only(inverse);
        results.goal = results.goal + k.tolerance * k.tolerance * r * r + rounding * rounding;
        results.residual = results.residual + r * r;
    }
}
