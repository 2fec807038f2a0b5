//! source −= (m − ρu)·∇u in the band, where m is the whole flux of mass.

use crate::backend::cpu::common::band::{mixed, mixed_face};
use crate::backend::cpu::common::carrying::over_side;
use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Advection;

impl Sweep for Advection {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Advection<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let grid = &job.grid;
        each_axis!(D, |a| {
            let (f, sa) = (a * grid.len + i, grid.stride[a]);
            let (ahead, behind) = (density(k, i), density(k, i - sa));
            let face = Face { k, grid, ring: Ring::of(grid, i).face(a), rho: (ahead + behind) * 0.5, a };
            let mut sum = V::zero();
            for b in 0..D {
                let s = grid.stride[b];
                let (above, below) = match a == b {
                    true => (ahead, behind),
                    false => (face.beside(i + s), face.beside(i - s)),
                };
                let (high, high_upwind) = face.carrying(i + s, b, 1.0, above);
                let (low, low_upwind) = face.carrying(i, b, -1.0, below);
                sum = sum + (high - high_upwind) * k.guess.face_rise(f + s, s);
                sum = sum + (low + low_upwind) * k.guess.face_rise(f, s);
            }
            let is_live = mixed_face(k.predicted, i, sa).min(k.aperture.at(f));
            k.source.put(f, k.source.at(f) - (sum * 0.25).only(is_live));
        });
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Advection<On<V>>, job: &Job, i: usize) {
        let above = i + job.grid.stride[D - 1];
        for a in (0..D).map(|a| a * job.grid.len) {
            k.guess.prefetch(a + above);
            k.mass_flux.prefetch(a + above);
            k.source.prefetch(a + i);
            k.aperture.prefetch(a + i);
        }
        k.phase.prefetch(above);
        k.predicted.prefetch(above);
    }
}

#[inline(always)]
fn density<V: Lanes>(k: &Advection<On<V>>, i: usize) -> V {
    blend(k.densities, k.phase.at(i))
}

struct Face<'a, V: Lanes> {
    k: &'a Advection<On<V>>,
    grid: &'a Grid,
    ring: Ring<V>,
    rho: V,
    a: usize,
}

impl<V: Lanes> Face<'_, V> {
    /// The density half way to the parallel face of this cell.
    #[inline(always)]
    fn beside(&self, i: usize) -> V {
        self.rho * 0.5 + (density(self.k, i) + density(self.k, i - self.grid.stride[self.a])) * 0.25
    }

    #[inline(always)]
    fn stored(&self, i: usize, b: usize, otherwise: V) -> V {
        let c = self.k.predicted.at(i);
        mixed(c).min(c.abs()).if_positive(self.k.mass_flux.at(b * self.grid.len + i), otherwise)
    }

    #[inline(always)]
    fn carrying(&self, i: usize, b: usize, halves: f64, beside: V) -> (V, V) {
        let (&Self { k, grid, ring, rho, a }, j) = (self, i - self.grid.stride[self.a]);
        let speeds = [k.guess.at(b * grid.len + i), k.guess.at(b * grid.len + j)];
        let is_whole = k.speed_limit.first() > 0.0;
        let plain = if is_whole { beside } else { V::zero() };
        let masses = [self.stored(i, b, plain * speeds[0]), self.stored(j, b, plain * speeds[1])];
        let (mass, speed) = (over_side(ring, [a, b], halves, masses), over_side(ring, [a, b], halves, speeds));
        if !is_whole {
            return (mass, V::zero());
        }
        let most = k.speed_limit * rho * 2.0;
        (mass.within(most) - rho * speed, (mass - beside * speed).abs().min(most * 0.5))
    }
}
