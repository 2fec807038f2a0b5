//! F = A (u C_face − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)).

use crate::backend::cpu::common::face::Crossing;
use crate::backend::cpu::common::normal::{Depths, LEAST_MOBILITY, TAIL};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Flux;

impl Sweep for Flux {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Flux<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (depths, steepness) = (Depths::new(k.phase, k.predicted, k.reach, &job.grid), V::one() / k.width);
        each_axis!(D, |a| {
            let (f, stride) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high, open) = (k.phase.at(i - stride), k.phase.at(i), k.aperture.at(f).abs());
            let (now, next, flow) = ((high + low) * 0.5, k.predicted.face_mean(i, stride), k.drift.at(f));
            let well = V::one() - next * next;
            let in_band = well.abs().max((V::one() - now * now).abs()) - TAIL;
            let repair = open * in_band.if_positive(k.repair, k.bulk_repair);
            let crossing = Crossing::new(depths.normal::<D>(&job.grid, i, a) * steepness);
            let mut total = flow * now - repair * crossing.misfit(low, high);
            let (mut factor, mut m) = (V::zero(), V::zero());
            if in_band.largest() > 0.0 {
                let excess =
                    crossing.excess((low + k.predicted.at(i - stride)) * 0.5, (high + k.predicted.at(i)) * 0.5);
                let (c, t) = ((now + (next - now) * (1.0 / 3.0)).within(V::one()), crossing.whole);
                let bend = c * t * ((c * c - 1.0) * t * t - 2.0);
                factor = (flow + (repair * bend).only(well)).only(in_band);
                m = k.mobility * open * (well * well).only(well).at_least(LEAST_MOBILITY).only(in_band);
                total = total + (flow * excess).only(in_band) - m * k.potential.face_rise(i, stride);
            }
            k.drift.put(f, factor);
            k.conductance.put(f, m);
            k.flux.put(f, total);
        });
    }
}
