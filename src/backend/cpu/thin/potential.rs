//! φ = λ (−2SC (1 − C²) / (1 + S (1 − C²)) − ∇²C), with the isotropic Laplacian.

use crate::backend::cpu::common::lattice::{isotropic_laplacian, lattice_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Potential;

impl Sweep for Potential {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Potential<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let force = lattice_force(k.phase.at(i), k.lattice) - isotropic_laplacian::<V, D>(k.phase, &job.grid, i);
        k.potential.put(i, (k.gradient * force).only(k.volume.at(i)));
    }
}
