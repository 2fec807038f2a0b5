//! k = A/ρ on each face: the coefficient of the pressure equation.

use crate::backend::cpu::common::fluids::blend_between;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Conductance;

impl Sweep for Conductance {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Conductance<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let here = k.sharpness * k.phase.at(i);
        for a in 0..D {
            let (f, behind) = (a * job.grid.len + i, k.sharpness * k.phase.at(i - job.grid.stride[a]));
            let (open, rho) = (k.aperture.at(f).abs(), blend_between(k.densities, behind, here));
            k.conductance.put(f, (Ring::of(&job.grid, i).face(a).weigh(open) / rho).only(open));
        }
    }
}
