//! source −= (ρu + ½Δρ J)·∇u, by central differences.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Advection;

impl Sweep for Advection {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Advection<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let grid = &job.grid;
        each_axis!(D, |a| {
            let (f, sa) = (a * grid.len + i, grid.stride[a]);
            let (rho, mut sum, ring) = (k.density.face_mean(i, sa), V::zero(), Ring::of(grid, i).face(a));
            for b in 0..D {
                let (s, cross) = (grid.stride[b], b * grid.len + i);
                let (above, below) = match a == b {
                    true => (k.density.at(i), k.density.at(i - sa)),
                    false => {
                        ((rho + k.density.face_mean(i + s, sa)) * 0.5, (rho + k.density.face_mean(i - s, sa)) * 0.5)
                    }
                };
                // How many half cells along x the two faces of a side lie from its middle, and that from this face.
                let (apart, out) = (f64::from(a == 0), f64::from(b == 0));
                let (high, high_extra) = carrying(k, cross + s, sa, [rho, above], ring, [out + apart, out - apart]);
                let (low, low_extra) = carrying(k, cross, sa, [rho, below], ring, [apart - out, -apart - out]);
                sum = sum + (high - high_extra) * k.velocity.face_rise(f + s, s);
                sum = sum + (low + low_extra) * k.velocity.face_rise(f, s);
            }
            k.source.put(f, (k.source.at(f) - sum * 0.25).only(k.aperture.at(f)));
        });
    }
}

#[inline(always)]
fn carrying<V: Lanes>(
    k: &Advection<On<V>>,
    f: usize,
    stride: usize,
    [rho, beside]: [V; 2],
    ring: Ring<V>,
    [first, second]: [f64; 2],
) -> (V, V) {
    let mass = ring.beside(0, first, k.mass_flux.at(f)) + ring.beside(0, second, k.mass_flux.at(f - stride));
    let speed = ring.beside(0, first, k.velocity.at(f)) + ring.beside(0, second, k.velocity.at(f - stride));
    if k.speed_limit.first() > 0.0 {
        let most = k.speed_limit * rho * 2.0;
        return (mass.within(most), (mass - beside * speed).abs().min(most * 0.5));
    }
    (rho * speed + mass, V::zero())
}
