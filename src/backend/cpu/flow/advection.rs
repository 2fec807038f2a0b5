//! source −= (ρu + ½Δρ J)·∇u, by central differences.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Advection;

impl Sweep for Advection {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Advection<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let grid = &job.grid;
        each_axis!(D, |a| {
            let (f, sa) = (a * grid.len + i, grid.stride[a]);
            let (rho, mut sum) = (k.density.face_mean(i, sa), V::zero());
            for b in 0..D {
                let (s, cross) = (grid.stride[b], b * grid.len + i);
                let (above, below) = match a == b {
                    true => (k.density.at(i), k.density.at(i - sa)),
                    false => {
                        ((rho + k.density.face_mean(i + s, sa)) * 0.5, (rho + k.density.face_mean(i - s, sa)) * 0.5)
                    }
                };
                let (high, high_extra) = carrying(k, cross + s, sa, [rho, above]);
                let (low, low_extra) = carrying(k, cross, sa, [rho, below]);
                sum = sum + (high - high_extra) * k.velocity.face_rise(f + s, s);
                sum = sum + (low + low_extra) * k.velocity.face_rise(f, s);
            }
            k.source.put(f, (k.source.at(f) - sum * 0.25).only(k.aperture.at(f)));
        });
    }
}

#[inline(always)]
fn carrying<V: Lanes>(k: &Advection<On<V>>, f: usize, stride: usize, [rho, beside]: [V; 2]) -> (V, V) {
    let (mass, speed) = (k.mass_flux.at(f) + k.mass_flux.at(f - stride), k.velocity.at(f) + k.velocity.at(f - stride));
    if k.speed_limit.first() > 0.0 {
        let most = k.speed_limit * rho * 2.0;
        return (mass.within(most), (mass - beside * speed).abs().min(most * 0.5));
    }
    (rho * speed + mass, V::zero())
}
