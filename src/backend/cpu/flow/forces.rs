//! source += φ∇C − ∇p + ρg + f, and the flux of mass ½Δρ J = −½Δρ M ∇φ.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Forces;

impl Sweep for Forces {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Forces<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (open, rho) = (k.aperture.at(f).abs(), k.density.face_mean(i, s));
            let capillary = k.potential.face_mean(i, s) * k.phase.face_rise(i, s);
            let force = capillary - k.pressure.face_rise(i, s) + rho * k.gravity[a] + k.body_force[a];
            k.source.put(f, if k.from_rest != 0 { force / rho } else { k.source.at(f) + force }.only(open));

            let c = k.phase.face_mean(i, s);
            let well = if k.preserve_volume != 0 { (V::one() - c * c).at_least(0.0) } else { V::one() };
            let carried = -k.diffusion * open * well * well * k.potential.face_rise(i, s);
            let limit = k.speed_limit * k.density.at(i).min(k.density.at(i - s));
            k.mass_flux.put(f, carried.within(limit).only(open));
        }
    }
}
