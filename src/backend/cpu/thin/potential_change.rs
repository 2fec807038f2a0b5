//! δφ = φ(C + Y) − φ(C).

use crate::backend::cpu::common::lattice::{isotropic_laplacian, lattice_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::PotentialChange;

impl Sweep for PotentialChange {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &PotentialChange<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let c = k.phase.at(i);
        let force = lattice_force(c + k.change.at(i), k.lattice) - lattice_force(c, k.lattice);
        k.potential.put(i, k.gradient * (force - isotropic_laplacian::<V, D>(k.change, &job.grid, i)));
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &PotentialChange<On<V>>, job: &Job, i: usize) {
        k.phase.prefetch(i);
        k.change.prefetch(i + job.grid.stride[D - 1]);
        k.potential.prefetch(i);
    }
}
