//! The flux of mass ½Δρ J = −½Δρ M ∇φ.

use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::MassFlux;

impl Sweep for MassFlux {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &MassFlux<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (open, c) = (k.aperture.at(f).abs(), k.phase.face_mean(i, s));
            let well = (V::one() - k.degeneracy * c * c).at_least(0.0);
            let carried = -k.diffusion * open * well * well * k.potential.face_rise(i, s);
            let lighter = blend(k.densities, k.phase.at(i)).min(blend(k.densities, k.phase.at(i - s)));
            k.mass_flux.put(f, carried.within(k.speed_limit * lighter).only(open));
        }
    }
}
