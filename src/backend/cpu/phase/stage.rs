//! Yⱼ = a Yⱼ₋₁ + b Yⱼ₋₂ + c Y_euler − d ∇·δF(Yⱼ₋₁) / V: one Runge-Kutta-Legendre stage, where δF is the change of the
//! flux since the start of the step.

use crate::backend::cpu::common::band::{LEFT_OUT, mixed_face};
use crate::backend::cpu::common::faces::high_faces;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Stage;

impl Sweep for Stage {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Stage<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (last, older) = (k.last * job.grid.len, (1 - k.last) * job.grid.len + i);
        let mut inflow = V::zero();
        for a in 0..D {
            let (low, high) =
                (flux_change(k, &job.grid, last, i, a), flux_change(k, &job.grid, last, i + job.grid.stride[a], a));
            inflow = inflow + Ring::of(&job.grid, i).net(a, low, high);
        }
        let recurrence = k.last_weight * k.stages.at(last + i)
            + k.older_weight * k.stages.at(older)
            + k.euler_weight * k.euler.at(i);
        let volume = k.volume.at(i);
        let next = recurrence.only(volume) + (k.flux_weight * inflow / volume.abs().at_least(1e-6)).only(volume.abs());
        if k.is_final != 0 {
            k.euler.put(i, next);
        } else {
            k.stages.put(older, next);
        }
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Stage<On<V>>, job: &Job, i: usize) {
        let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
        for face in high_faces::<D>(&job.grid, i) {
            k.drift.prefetch(face);
            k.aperture.prefetch(face);
        }
        k.stages.prefetch(k.last * len + above);
        k.potential.prefetch(above);
        k.predicted.prefetch(above);
        k.stages.prefetch((1 - k.last) * len + i);
        k.euler.prefetch(i);
        k.volume.prefetch(i);
    }
}

#[inline(always)]
fn flux_change<V: Lanes>(k: &Stage<On<V>>, grid: &Grid, y: usize, i: usize, a: usize) -> V {
    let (f, s) = (a * grid.len + i, grid.stride[a]);
    let (open, drift, c) = (k.aperture.at(f).abs(), k.drift.at(f), k.predicted.face_mean(i, s));
    let well = (V::one() - k.degeneracy * c * c).at_least(0.0);
    let diffusive = k.mobility * well * well * k.potential.face_rise(i, s) + k.repair * k.stages.face_rise(y + i, s);
    let is_live = mixed_face(k.predicted, i, s).min(open).min(-drift + 0.5 * LEFT_OUT);
    (drift * k.stages.face_mean(y + i, s) - open * diffusive).only(is_live)
}
