//! One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·τ = source, where τ is the viscous stress less its trace.

use crate::backend::cpu::common::fluids::{blend_between, pure};
use crate::backend::cpu::common::stress::{Viscosity, uniform_force, viscous_force};
use crate::backend::cpu::common::unsolved::if_solved;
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
        let (grid, own) = (&job.grid, pure(k.viscosities, k.phase.at(i)));
        let (c, mut terms) = (trace_share(D, grid.is_round), [(V::zero(), V::zero()); 3]);
        let is_uniform = k.is_smooth == 0 && (k.has_edges == 0 || k.band.0.get(i / TILE) == 0.0);
        if is_uniform {
            each_axis!(D, |a| { terms[a] = uniform_force::<V, D>(k.velocity, own, grid, i, a, c) });
        } else if k.is_smooth != 0 {
            each_axis!(D, |a| {
                terms[a] = viscous_force::<V, D>(k.velocity, &Stored::<V, false>(k.viscosity), grid, i, a, c)
            });
        } else {
            each_axis!(D, |a| {
                terms[a] = viscous_force::<V, D>(k.velocity, &Stored::<V, true>(k.viscosity), grid, i, a, c)
            });
        }
        let (mut drags, mut next) = ([V::zero(); 3], [V::zero(); 3]);
        if k.drag_unit.first() > 0.0 {
            each_axis!(D, |a| {
                let viscosity = if is_uniform { own } else { k.viscosity.face_mean(i, grid.stride[a]) };
                drags[a] = k.drag_unit * k.drag.at(a * grid.len + i) * viscosity;
            });
        }
        each_axis!(D, |a| {
            let (f, (force, size)) = (a * grid.len + i, terms[a]);
            let rho = blend_between(k.densities, k.phase.at(i - grid.stride[a]), k.phase.at(i));
            let (u, source, mass) = (k.velocity.at(f), k.source.at(f), k.inertia * rho + drags[a]);
            let pace = k.weight / (k.reach * rho).max(mass + k.gain * size);
            let carried = u + k.momentum * (u - k.older.at(f));
            next[a] = if_solved(carried + pace * (source - mass * u + force), source);
        });
        // With no store in between, the axes share their loads.
        each_axis!(D, |a| {
            k.older.put(a * grid.len + i, next[a]);
        });
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Viscous<On<V>>, job: &Job, i: usize) {
        let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
        for a in 0..D {
            k.velocity.prefetch(a * len + above);
            k.older.prefetch(a * len + i);
            k.source.prefetch(a * len + i);
        }
        k.phase.prefetch(i);
        if k.drag_unit.first() > 0.0 {
            for a in 0..D {
                k.drag.prefetch(a * len + i);
            }
        }
        if k.has_edges != 0 && k.band.0.get(i / TILE) != 0.0 {
            k.viscosity.prefetch(i);
            k.viscosity.prefetch(len + i + job.grid.stride[1]);
            k.viscosity.prefetch(2 * len + above);
            k.viscosity.prefetch(3 * len + above);
        }
    }
}
