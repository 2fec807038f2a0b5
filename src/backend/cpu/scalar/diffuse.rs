//! Yⱼ = a Yⱼ₋₁ + b Yⱼ₋₂ + c source + d ∇·(A∇Yⱼ₋₁) / V: one Runge-Kutta-Legendre stage of ∂T/∂t = κ∇²T.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::Diffuse;

impl Sweep for Diffuse {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Diffuse<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let mut inflow = V::zero();
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high) = (k.aperture.at(f).abs(), k.aperture.at(f + s).abs());
            inflow =
                inflow - Ring::of(&job.grid, i).net(a, low * k.last.face_rise(i, s), high * k.last.face_rise(i + s, s));
        }
        let recurrence =
            k.last_weight * k.last.at(i) + k.older_weight * k.older.at(i) + k.source_weight * k.source.at(i);
        let (volume, size) = (k.volume.at(i), k.volume.at(i).abs());
        k.older.put(i, recurrence.only(volume) + (k.flux_weight * inflow / size.at_least(1e-6)).only(size));
    }
}
