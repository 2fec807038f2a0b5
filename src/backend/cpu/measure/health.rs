use crate::backend::cpu::common::speed::squared_speed;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::Health;

impl Sweep for Health {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Health<On<V>>, job: &Job, i: usize, results: &mut Results<V>) {
        let volume = k.volume.at(i);
        let square = squared_speed::<V, D>(k.velocity, k.aperture, &job.grid, i).only(volume);
        results[0] = results[0] + k.phase.at(i).exceeds(k.greatest_phase).only(volume);
        for a in 0..D {
            for f in [a * job.grid.len + i, a * job.grid.len + i + job.grid.stride[a]] {
                results[1] =
                    results[1] + k.velocity.at(f).exceeds(k.greatest_speed).only(k.aperture.at(f)).only(volume);
            }
        }
        let (c, half) = (k.phase.at(i), volume * 0.5);
        for (n, share) in [c + 1.0, -c + 1.0, (k.sharpness * c).within(V::one()) - c].into_iter().enumerate() {
            results[2 + n] = results[2 + n] + (half * share).only(volume);
        }
        let c = c.within(V::one());
        let mass = (volume * (V::one() - c * c) * (k.atwood * c + 1.0)).only(volume);
        results[5] = results[5] + mass;
        results[6] = results[6] + mass * square;
        results[7] = results[7].max(square);
    }
}
