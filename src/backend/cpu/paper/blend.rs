//! (Y, Y_kept) ← a 2 × 2 matrix times (Y, Y_kept), which gives Adams-Bashforth 2 or BDF2.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Blend;

impl Sweep for Blend {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Blend<On<V>>, _: &Job, i: usize, _: &mut ()) {
        let (change, kept, volume) = (k.change.at(i), k.kept.at(i), k.volume.at(i));
        k.change.put(i, (k.change_to_change * change + k.kept_to_change * kept).only(volume));
        k.kept.put(i, (k.change_to_kept * change + k.kept_to_kept * kept).only(volume));
    }
}
