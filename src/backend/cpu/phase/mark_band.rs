//! A tile is in the band if one of its cells is. Deep in a solid C is 0, and that does not count.

use crate::backend::cpu::common::band::mixed;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::MarkBand;

impl Sweep for MarkBand {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &MarkBand<On<V>>, job: &Job, first: usize, _: &mut ()) {
        if !first.is_multiple_of(TILE) {
            return;
        }
        let mut largest = V::zero();
        for i in (first..first + TILE).step_by(V::COUNT) {
            let c = k.predicted.at(i);
            if !mixed(c).any() {
                continue;
            }
            let mut is_used = c.abs() + k.volume.at(i).abs();
            for a in 0..D {
                is_used = is_used + k.aperture.at(a * job.grid.len + i).abs();
            }
            largest = largest.max(mixed(c).min(is_used));
        }
        k.band.0.set(first / TILE, f64::from(largest.any()));
    }
}
