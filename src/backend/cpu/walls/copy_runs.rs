//! sink = source, over evenly spaced runs of entries.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::CopyRuns;

impl Item for CopyRuns {
    #[inline(always)]
    fn item<T: Real>(k: &CopyRuns<Each<T>>, _: &Job, n: usize, _: &mut ()) {
        let (run, within) = (n / k.length, n % k.length);
        let value = k.source.raw(k.source_start + run * k.source_gap + within);
        k.sink.set_raw(k.sink_start + run * k.sink_gap + within, value);
    }
}
