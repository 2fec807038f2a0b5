//! The counts of values that have blown up, ∫ ½(1 ± C) dV, the interface's mean |u|², and max |u|².

use crate::backend::cpu::common::speed::squared_speed;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::{Health, HealthResults};

impl Sweep for Health {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Health<On<V>>, job: &Job, i: usize, results: &mut HealthResults<V>) {
        let volume = Ring::of(&job.grid, i).weigh(k.volume.at(i));
        let square = squared_speed::<V, D>(k.velocity, k.aperture, &job.grid, i).only(volume);
        results.bad_phases = results.bad_phases + k.phase.at(i).exceeds(k.greatest_phase).only(volume);
        for a in 0..D {
            for f in [a * job.grid.len + i, a * job.grid.len + i + job.grid.stride[a]] {
                results.bad_velocities = results.bad_velocities
                    + k.velocity.at(f).exceeds(k.greatest_speed).only(k.aperture.at(f)).only(volume);
            }
        }
        let (c, half) = (k.phase.at(i), volume * 0.5);
        results.liquid = results.liquid + (half * (c + 1.0)).only(volume);
        results.ambient = results.ambient + (half * (-c + 1.0)).only(volume);
        results.surplus = results.surplus + (half * ((k.sharpness * c).within(V::one()) - c)).only(volume);
        let c = c.within(V::one());
        let mass = (volume * (V::one() - c * c) * (k.atwood * c + 1.0)).only(volume);
        results.interface_mass = results.interface_mass + mass;
        results.interface_motion = results.interface_motion + mass * square;
        let mass = (volume * (k.atwood * c + 1.0)).only(volume);
        for f in (0..D).map(|a| a * job.grid.len + i) {
            let change = k.velocity.at(f) - k.old_velocity.at(f);
            results.variation = results.variation + (mass * change * change).only(k.aperture.at(f).min(volume));
        }
        results.motion = results.motion + mass * square;
        results.squared_speed = results.squared_speed.max(square);
    }
}
