use crate::backend::cpu::common::stress::{Viscosity, viscous_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Viscous;

impl<V: Lanes> Viscosity<V> for Viscous<On<V>> {
    #[inline(always)]
    fn viscosity_at(&self, i: usize) -> V {
        self.viscosity.at(i)
    }

    #[inline(always)]
    fn edges(&self, entry: usize, stride: usize) -> Option<(V, V)> {
        if self.has_edges != 0 { Some((self.viscosity.at(entry), self.viscosity.at(entry + stride))) } else { None }
    }
}

impl Sweep for Viscous {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Viscous<On<V>>, job: &Job, i: usize, _: &mut Results<V>) {
        each_axis!(D, |a| {
            let f = a * job.grid.len + i;
            let (u, mass) = (k.velocity.at(f), k.inertia * k.density.face_mean(i, job.grid.stride[a]));
            let (force, mut diagonal) = viscous_force::<V, D>(k.velocity, k, &job.grid, i, a);
            if k.has_edges != 0 {
                diagonal =
                    (diagonal - k.viscosity.face_mean(i, job.grid.stride[a]) * 2.0) * ((D + 1) as f64 / D as f64);
            }
            let jacobi = (k.source.at(f) - mass * u + force) / (mass + diagonal);
            k.older.put(f, (u + k.momentum * (u - k.older.at(f)) + k.weight * jacobi).only(k.aperture.at(f)));
        });
    }
}
