use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Advection;

impl Sweep for Advection {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Advection<On<V>>, job: &Job, i: usize, _: &mut Results<V>) {
        let grid = &job.grid;
        each_axis!(D, |a| {
            let (f, rho) = (a * grid.len + i, k.density.face_mean(i, grid.stride[a]));
            let mut sum = V::zero();
            for b in 0..D {
                let (s, cross) = (grid.stride[b], b * grid.len + i);
                sum = sum + carrying(k, cross + s, grid.stride[a], rho) * k.velocity.face_rise(f + s, s);
                sum = sum + carrying(k, cross, grid.stride[a], rho) * k.velocity.face_rise(f, s);
            }
            k.source.put(f, (k.source.at(f) - sum * 0.25).only(k.aperture.at(f)));
        });
    }
}

#[inline(always)]
fn carrying<V: Lanes>(k: &Advection<On<V>>, f: usize, stride: usize, rho: V) -> V {
    let mass = k.mass_flux.at(f) + k.mass_flux.at(f - stride);
    if k.speed_limit.first() > 0.0 {
        return mass.within(k.speed_limit * rho * 2.0);
    }
    rho * (k.velocity.at(f) + k.velocity.at(f - stride)) + mass
}
