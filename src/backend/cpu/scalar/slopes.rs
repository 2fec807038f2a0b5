//! The rise of T over a cell, by the limiter of Koren (1993).

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::Slopes;

impl Sweep for Slopes {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Slopes<On<V>>, job: &Job, i: usize, _: &mut ()) {
        for a in 0..D {
            let (f, s) = (a * job.grid.len + i, job.grid.stride[a]);
            let below = k.values.face_rise(i, s).only(k.aperture.at(f).abs());
            let above = k.values.face_rise(i + s, s).only(k.aperture.at(f + s).abs());
            let (least, most) = ((below.max(above) * 2.0).min(V::zero()), (below.min(above) * 2.0).at_least(0.0));
            let downstream = (k.velocity.at(f) + k.velocity.at(f + s)).if_positive(above, below);
            k.slopes.put(f, ((below + above + downstream) * (1.0 / 3.0)).max(least).min(most).only(k.volume.at(i)));
        }
    }
}
