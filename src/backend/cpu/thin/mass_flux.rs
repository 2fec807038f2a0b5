//! source −= (C_face − C_mean) ∇φ, and the flux of mass ρu + ½Δρ J.

use crate::backend::cpu::common::band::mixed_face;
use crate::backend::cpu::common::face::Crossing;
use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::common::normal::Depths;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::MassFlux;

impl Sweep for MassFlux {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &MassFlux<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let depths = Depths::new(k.phase, k.phase, k.reach, &job.grid);
        each_axis!(D, |a| {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high, aperture) = (k.phase.at(i - s), k.phase.at(i), k.aperture.at(f));
            let (rho, u) = ((blend(k.densities, low) + blend(k.densities, high)) * 0.5, k.velocity.at(f));
            let well = (V::one() - (low + high) * (low + high) * 0.25).at_least(0.0);
            let in_band = mixed_face(k.predicted, i, s).min(aperture.abs());
            let crossing = Crossing::new(depths.normal::<D>(&job.grid, i, a) / k.width);
            let (excess, rise) = (crossing.excess(low, high), k.phase.face_rise(2 * job.grid.len + i, s));
            let diffusive = k.mobility * well * well * rise + k.repair * crossing.misfit(low, high);
            let more = (k.densities.liquid - k.densities.ambient) * (u * excess - aperture.abs() * diffusive) * 0.5;
            let force = if k.from_rest != 0 { excess * rise / rho } else { (excess * rise).only(aperture) };
            k.source.put(f, k.source.at(f) - force.only(in_band));
            k.mass_flux.put(f, rho * u + more.only(in_band));
        });
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &MassFlux<On<V>>, job: &Job, i: usize) {
        let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
        for f in (0..D).map(|a| a * len + i) {
            k.velocity.prefetch(f);
            k.mass_flux.prefetch(f);
            k.source.prefetch(f);
            k.aperture.prefetch(f);
        }
        k.phase.prefetch(above);
        k.phase.prefetch(len + above);
        k.phase.prefetch(2 * len + i);
        k.predicted.prefetch(i);
    }
}
