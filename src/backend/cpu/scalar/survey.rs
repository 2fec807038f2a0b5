use crate::backend::cpu::prelude::*;
use crate::backend::kernels::scalar::Survey;

impl Sweep for Survey {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Survey<On<V>>, _: &Job, i: usize, results: &mut Results<V>) {
        let volume = k.volume.at(i).at_least(0.0);
        let excess = (k.values.at(i) - k.level).only(volume);
        results[0] = results[0] + volume;
        results[1] = results[1] + volume * excess;
        results[2] = results[2] + k.values.at(i).exceeds(k.greatest).only(volume);
        results[3] = results[3].max(excess);
        results[4] = results[4].max(-excess);
    }
}
