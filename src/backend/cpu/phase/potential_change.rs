//! δφ = φ(C + Y) − φ(C).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::PotentialChange;

impl Sweep for PotentialChange {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &PotentialChange<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (c, y) = (k.phase.at(i), k.change.at(i));
        let mut laplacian = V::zero();
        for (a, &s) in job.grid.stride[..D].iter().enumerate() {
            laplacian = laplacian + Ring::of(&job.grid, i).net(a, k.change.at(i - s) - y, y - k.change.at(i + s));
        }
        k.potential.put(i, k.bulk * (job.energy.force(c + y) - job.energy.force(c)) - k.gradient * laplacian);
    }
}
