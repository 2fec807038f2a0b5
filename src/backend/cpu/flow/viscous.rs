//! One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·τ = source, where τ is the viscous stress less its trace.

use crate::backend::cpu::common::stress::{Viscosity, uniform_force, viscous_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::{Viscous, trace_share};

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
        let (grid, viscosity) = (&job.grid, Vectors::<V>(k.mixture.0.from(job.grid.len)));
        let (c, mut terms) = (trace_share(D, grid.is_round), [(V::zero(), V::zero()); 3]);
        if k.is_smooth != 0 {
            each_axis!(D, |a| {
                terms[a] = viscous_force::<V, D>(k.velocity, &Stored::<V, false>(viscosity), grid, i, a, c)
            });
        } else if k.has_edges != 0 && k.band.0.get(i / TILE) != 0.0 {
            each_axis!(D, |a| {
                terms[a] = viscous_force::<V, D>(k.velocity, &Stored::<V, true>(viscosity), grid, i, a, c)
            });
        } else {
            each_axis!(D, |a| { terms[a] = uniform_force::<V, D>(k.velocity, viscosity.at(i), grid, i, a, c) });
        }
        let (mut drags, mut next) = ([V::zero(); 3], [V::zero(); 3]);
        if k.drag_unit.first() > 0.0 {
            each_axis!(D, |a| {
                drags[a] = k.drag_unit * k.drag.at(a * grid.len + i) * viscosity.face_mean(i, grid.stride[a]);
            });
        }
        each_axis!(D, |a| {
            let (f, (force, size)) = (a * grid.len + i, terms[a]);
            let (u, rho) = (k.velocity.at(f), k.mixture.face_mean(i, grid.stride[a]));
            let mass = k.inertia * rho + drags[a];
            let pace = k.weight / (k.reach * rho).max(mass + k.gain * size);
            let carried = u + k.momentum * (u - k.older.at(f));
            next[a] = (carried + pace * (k.source.at(f) - mass * u + force)).only(k.aperture.at(f));
        });
        // With no store in between, the axes share their loads.
        each_axis!(D, |a| {
            k.older.put(a * grid.len + i, next[a]);
        });
    }
}
