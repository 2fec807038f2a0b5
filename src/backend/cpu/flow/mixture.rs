//! μ = ½(1 + C) μ_liquid + ½(1 − C) μ_ambient, or the harmonic mean.

use crate::backend::cpu::common::fluids::viscosity_of;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Mixture;

impl Sweep for Mixture {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Mixture<On<V>>, _: &Job, i: usize, _: &mut ()) {
        k.viscosity.put(i, viscosity_of(k.viscosities, k.sharpness, k.harmonic, k.phase.at(i)));
    }
}
