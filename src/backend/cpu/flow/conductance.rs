//! k = A/ρ on each face: the coefficient of the pressure equation.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Conductance;

impl Sweep for Conductance {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Conductance<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            let open = k.aperture.at(f).abs();
            k.conductance.put(
                f,
                (Ring::of(&job.grid, i).face(a).weigh(open) / k.density.face_mean(i, job.grid.stride[a])).only(open),
            );
        }
    }
}
