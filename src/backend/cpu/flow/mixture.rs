//! ρ = ½(1 + C) ρ_liquid + ½(1 − C) ρ_ambient, and μ likewise or by the harmonic mean.

use crate::backend::cpu::common::fluids::{blend, viscosity_of};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Mixture;

impl Sweep for Mixture {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Mixture<On<V>>, _: &Job, i: usize, _: &mut ()) {
        let c = k.phase.at(i);
        k.density.put(i, blend(k.densities, c));
        k.viscosity.put(i, viscosity_of(k.viscosities, k.sharpness, k.harmonic, c));
    }
}
