//! One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·(μ(∇u + ∇uᵀ)) = source.

use crate::backend::cpu::common::stress::{Viscosity, viscous_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Viscous;

struct Stored<V: Lanes, const HAS_EDGES: bool>(Vectors<V>);

impl<V: Lanes, const HAS_EDGES: bool> Viscosity<V> for Stored<V, HAS_EDGES> {
    #[inline(always)]
    fn viscosity_at(&self, i: usize) -> V {
        self.0.at(i)
    }

    #[inline(always)]
    fn edges(&self, entry: usize, stride: usize) -> Option<(V, V)> {
        if HAS_EDGES { Some((self.0.at(entry), self.0.at(entry + stride))) } else { None }
    }
}

impl Sweep for Viscous {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Viscous<On<V>>, job: &Job, i: usize, _: &mut ()) {
        if k.has_edges != 0 { iterate::<V, D, true>(k, &job.grid, i) } else { iterate::<V, D, false>(k, &job.grid, i) }
    }
}

#[inline(always)]
fn iterate<V: Lanes, const D: usize, const HAS_EDGES: bool>(k: &Viscous<On<V>>, grid: &Grid, i: usize) {
    let mut next = [V::zero(); 3];
    each_axis!(D, |a| {
        let f = a * grid.len + i;
        let (u, rho) = (k.velocity.at(f), k.density.face_mean(i, grid.stride[a]));
        let mut mass = k.inertia * rho;
        if k.drag_unit.first() > 0.0 {
            mass = mass + k.drag_unit * k.drag.at(f) * k.viscosity.face_mean(i, grid.stride[a]);
        }
        let (force, mut diagonal) = viscous_force::<V, D>(k.velocity, &Stored::<V, HAS_EDGES>(k.viscosity), grid, i, a);
        if HAS_EDGES {
            diagonal =
                (diagonal - (k.viscosity.at(i) + k.viscosity.at(i - grid.stride[a]))) * ((D + 1) as f64 / D as f64);
        }
        let jacobi = (k.source.at(f) - mass * u + force) / (k.reach * rho).max(mass + k.gain * diagonal);
        next[a] = (u + k.momentum * (u - k.older.at(f)) + k.weight * jacobi).only(k.aperture.at(f));
    });
    // With no store in between, the axes share their loads.
    each_axis!(D, |a| {
        k.older.put(a * grid.len + i, next[a]);
    });
}
