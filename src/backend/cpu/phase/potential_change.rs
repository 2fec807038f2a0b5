//! δφ = φ(C + Y) − φ(C).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::PotentialChange;

impl Sweep for PotentialChange {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &PotentialChange<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (c, y) = (k.phase.at(i), k.change.at(i));
        let mut laplacian = y * (-2.0 * D as f64);
        for &s in &job.grid.stride[..D] {
            laplacian = laplacian + (k.change.at(i + s) + k.change.at(i - s));
        }
        k.potential.put(i, k.bulk * (job.energy.force(c + y) - job.energy.force(c)) - k.gradient * laplacian);
    }
}
