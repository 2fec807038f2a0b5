//! F = A (u C_face − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)), with u at mid-step.

use crate::backend::cpu::common::band::{mixed, mixed_face};
use crate::backend::cpu::common::face::Crossing;
use crate::backend::cpu::common::normal::Depths;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Flux;

impl Sweep for Flux {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Flux<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (depths, steepness) = (Depths::new(k.phase, k.predicted, k.reach, &job.grid), V::one() / k.width);
        each_axis!(D, |a| {
            let (f, stride) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high, open) = (k.phase.at(i - stride), k.phase.at(i), k.aperture.at(f).abs());
            let (now, u) = ((high + low) * 0.5, k.velocity.at(f));
            let flow = open * (u + k.ratio * 0.5 * (u - k.old_velocity.at(f)));
            let in_tail = Crossing::new((depths.at(i) - depths.at(i - stride)).within(V::one()) * steepness);
            let mut total = flow * now - open * k.bulk_repair * in_tail.misfit(low, high);
            let in_band = mixed_face(k.predicted, i, stride);
            if in_band.any() {
                let (next, repair) = (k.predicted.face_mean(i, stride), open * k.repair);
                let crossing = Crossing::new(depths.normal::<D>(&job.grid, i, a) * steepness);
                let excess =
                    crossing.excess((low + k.predicted.at(i - stride)) * 0.5, (high + k.predicted.at(i)) * 0.5);
                let (c, t) = ((now + (next - now) * (1.0 / 3.0)).within(V::one()), crossing.whole);
                let (bend, well) = (c * t * ((c * c - 1.0) * t * t - 2.0), (V::one() - next * next).at_least(0.0));
                let relaxing = k.mobility * open * well * well * k.phase.face_rise(2 * job.grid.len + i, stride);
                k.drift.put(f, in_band.if_positive(flow + (repair * bend).only(well), k.drift.at(f)));
                total =
                    in_band.if_positive(flow * (now + excess) - repair * crossing.misfit(low, high) - relaxing, total);
            }
            k.flux.put(f, total);
        });
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Flux<On<V>>, job: &Job, i: usize) {
        let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
        for f in (0..D).map(|a| a * len + i) {
            k.velocity.prefetch(f);
            k.old_velocity.prefetch(f);
            k.flux.prefetch(f);
            k.aperture.prefetch(f);
        }
        k.predicted.prefetch(above);
        k.phase.prefetch(i);
        k.phase.prefetch(len + above);
        if mixed(k.predicted.at(i)).any() {
            for a in 0..D {
                k.drift.prefetch(a * len + i);
            }
            k.phase.prefetch(2 * len + i);
        }
    }
}
