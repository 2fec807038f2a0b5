//! u* += (1 − ρ₀/ρ) carry · ∇s − Δt ∇p/ρ, where ρ₀ is the smaller density.

use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::common::push::Old;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Push;

impl Sweep for Push {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Push<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let old = Old { pressure: k.pressure, densities: k.densities, carry: k.carry, step: k.step };
        for a in 0..D {
            let (f, low) = (a * job.grid.len + i, i - job.grid.stride[a]);
            let lightness = V::splat(2.0) / (blend(k.densities, k.phase.at(i)) + blend(k.densities, k.phase.at(low)));
            k.next.put(f, k.next.at(f) + old.push(&job.grid, i, a, lightness, V::one()).only(k.aperture.at(f).abs()));
        }
    }
}
