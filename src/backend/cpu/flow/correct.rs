//! u −= ∇q/ρ and p += weight · q, where q solves the pressure equation.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Correct;

impl Sweep for Correct {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Correct<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut touched = V::zero();
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let open = k.aperture.at(f).abs();
            let area = Ring::of(&job.grid, i).face(a).weigh(open);
            k.velocity.put(f, k.velocity.at(f) - (k.conductance.at(f) / area * k.solution.face_rise(i, s)).only(open));
            touched = touched.max(k.aperture.at(f).max(k.aperture.at(f + s)));
        }
        k.pressure.put(i, k.pressure.at(i) + (k.pressure_weight * k.solution.at(i)).only(touched));
    }
}
