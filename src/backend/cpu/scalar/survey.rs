//! ∫ (T − level) dV, the extremes of T, and the count of values that have blown up.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::{Survey, SurveyResults};

impl Sweep for Survey {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Survey<On<V>>, job: &Job, i: usize, results: &mut SurveyResults<V>) {
        let volume = Ring::of(&job.grid, i).weigh(k.volume.at(i).at_least(0.0));
        let excess = (k.values.at(i) - k.level).only(volume);
        results.volume = results.volume + volume;
        results.excess = results.excess + volume * excess;
        results.bad_values = results.bad_values + k.values.at(i).exceeds(k.greatest).only(volume);
        results.most_above = results.most_above.max(excess);
        results.most_below = results.most_below.max(-excess);
    }
}
