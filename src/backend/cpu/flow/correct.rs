//! u −= ∇q/ρ and p += weight · q, where q solves the pressure equation.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::flow::Correct;

impl Sweep for Correct {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Correct<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (even, mut touched) = (k.plain.0.get(i / TILE), V::zero());
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let open = k.aperture.at(f).abs();
            let area = Ring::of(&job.grid, i).face(a).weigh(open);
            let conductance = if even == 0.0 { k.conductance.at(f) } else { V::splat(even) };
            k.velocity.put(f, k.velocity.at(f) - (conductance / area * k.solution.face_rise(i, s)).only(open));
            touched = touched.max(k.aperture.at(f).max(k.aperture.at(f + s)));
        }
        k.pressure.put(i, k.pressure.at(i) + (k.pressure_weight * k.solution.at(i)).only(touched));
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Correct<On<V>>, job: &Job, i: usize) {
        for a in 0..D {
            let f = a * job.grid.len + i;
            k.velocity.prefetch(f);
            k.aperture.prefetch(f + job.grid.stride[a]);
            if k.plain.0.get(i / TILE) == 0.0 {
                k.conductance.prefetch(f);
            }
        }
        k.solution.prefetch(i);
        k.pressure.prefetch(i);
    }
}
