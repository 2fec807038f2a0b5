//! F = A (uC − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)), or the classic A (uC − M∇φ).

use crate::backend::cpu::common::band::mixed_face;
use crate::backend::cpu::common::normal::Depths;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Flux;

impl Sweep for Flux {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Flux<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let depths = Depths::new(k.phase, k.predicted, k.reach, &job.grid);
        each_axis!(D, |a| {
            let (f, stride) = (a * job.grid.len + i, job.grid.stride[a]);
            let (low, high, open) = (k.phase.at(i - stride), k.phase.at(i), k.aperture.at(f).abs());
            let now = (high + low) * 0.5;
            let mut factor = k.drift.at(f);
            let mut total = factor * now;
            let mut degeneracy = V::one();
            if k.preserve_volume != 0 {
                let next = k.predicted.face_mean(i, stride);
                let well = V::one() - next * next;
                let in_band = mixed_face(k.predicted, i, stride);
                let repair = open * in_band.if_positive(k.repair, k.bulk_repair);
                let s = depths.normal::<D>(&job.grid, i, a) / k.thickness;
                total = total - repair * (high - low - job.energy.rise(low, high, s));
                factor = (factor + (repair * s * job.energy.bend(now + (next - now) * (1.0 / 3.0))).only(well))
                    .only(in_band);
                degeneracy = (well * well).only(well).only(in_band);
            }
            let m = k.mobility * open * degeneracy;
            k.drift.put(f, factor);
            k.flux.put(f, total - m * k.potential.face_rise(i, stride));
        });
    }
}
