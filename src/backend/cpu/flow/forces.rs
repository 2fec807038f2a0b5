//! source = ρ (a uⁿ + b u* − u*·∇u*) + φ∇C − ∇p + ρg + f: the known part of BDF2, with central advection.

use crate::backend::cpu::common::carrying::over_side;
use crate::backend::cpu::common::fluids::blend_between;
use crate::backend::cpu::common::unsolved::UNSOLVED;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Forces;

impl Sweep for Forces {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Forces<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (grid, mut sources) = (&job.grid, [V::zero(); 3]);
        each_axis!(D, |a| {
            let (f, sa, ring) = (a * grid.len + i, grid.stride[a], Ring::of(grid, i).face(a));
            let rho = blend_between(k.densities, k.phase.at(i - sa), k.phase.at(i));
            let capillary = k.potential.face_mean(i, sa) * k.phase.face_rise(i, sa);
            let force = capillary - k.pressure.face_rise(i, sa) + rho * k.gravity[a] + k.body_force[a];
            let mut advection = V::zero();
            for b in 0..D {
                let (s, cross) = (grid.stride[b], b * grid.len + i);
                let high = over_side(ring, [a, b], 1.0, [k.guess.at(cross + s), k.guess.at(cross + s - sa)]);
                let low = over_side(ring, [a, b], -1.0, [k.guess.at(cross), k.guess.at(cross - sa)]);
                advection = advection + (high * k.guess.face_rise(f + s, s) + low * k.guess.face_rise(f, s));
            }
            let rate = k.weight * k.velocity.at(f) + k.guess_weight * k.guess.at(f) - advection * 0.25;
            sources[a] = match k.from_rest {
                0 => k.aperture.at(f).if_positive(rho * rate + force, V::splat(UNSOLVED)),
                _ => (force / rho).only(k.aperture.at(f).abs()),
            };
        });
        // With no store in between, the axes share their loads.
        each_axis!(D, |a| {
            k.source.put(a * grid.len + i, sources[a]);
        });
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Forces<On<V>>, job: &Job, i: usize) {
        let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
        for a in 0..D {
            k.guess.prefetch(a * len + above);
            k.velocity.prefetch(a * len + i);
            k.source.prefetch(a * len + i);
            k.aperture.prefetch(a * len + i);
        }
        k.phase.prefetch(i);
        k.potential.prefetch(i);
        k.pressure.prefetch(i);
    }
}
