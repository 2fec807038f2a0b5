//! source += ∇(Cφ) − C_face ∇φ − ∇p + ρg + f, and the flux of mass ρu + ½Δρ J.

use crate::backend::cpu::common::face::Crossing;
use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::common::normal::{Depths, TAIL};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Forces;

impl Sweep for Forces {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Forces<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let depths = Depths::new(k.phase, k.phase, k.reach, &job.grid);
        each_axis!(D, |a| {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high, open) = (k.phase.at(i - s), k.phase.at(i), k.aperture.at(f).abs());
            let (rho, u) = ((blend(k.densities, low) + blend(k.densities, high)) * 0.5, k.velocity.at(f));
            let (mut capillary, mut mass) = (k.potential.face_mean(i, s) * (high - low), rho * u);
            let well = V::one() - (low + high) * (low + high) * 0.25;
            let in_band = (well - TAIL).min(open);
            if in_band.largest() > 0.0 {
                let crossing = Crossing::new(depths.normal::<D>(&job.grid, i, a) / k.width);
                let (excess, rise) = (crossing.excess(low, high), k.potential.face_rise(i, s));
                let diffusive = k.mobility * well * well * rise + k.repair * crossing.misfit(low, high);
                capillary = capillary - (excess * rise).only(in_band);
                mass = mass
                    + ((k.densities.liquid - k.densities.ambient) * (u * excess - open * diffusive) * 0.5)
                        .only(in_band);
            }
            let force = capillary - k.pressure.face_rise(i, s) + rho * k.gravity[a] + k.body_force[a];
            k.source.put(f, if k.from_rest != 0 { force / rho } else { k.source.at(f) + force }.only(open));
            k.mass_flux.put(f, mass);
        });
    }
}
