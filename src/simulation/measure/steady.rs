//! Estimates how far the fields are from a steady state, from how their changes shrink between snapshots.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::backend::kernels::measure::{Drift, DriftResults};
use crate::backend::{Device, Field, Fractions, Launch, Results};

/// Each interval between snapshots is at least this fraction of the run before it, so that slow changes show.
const FRACTION_OF_RUN: f64 = 0.08;
const LEAST_STEPS: u64 = 8;
/// An oscillation may hide between two snapshots, but hardly between three.
const PASSES: usize = 2;

/// What a field's change is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    /// The largest size that it has had, so that a field which dies away can be steady too.
    Peak,
    /// The volume of the fluid that there is less of.
    Phase,
}

/// A field's components, each with the mask of its real entries.
pub(crate) type Settling = (Scale, Vec<(Field, Fractions)>);

#[derive(Default)]
struct Track {
    snapshots: Vec<Field>,
    peak: f64,
    /// The change per time over the last interval.
    rate: f64,
}

#[derive(Default)]
pub(crate) struct Steadiness {
    tolerance: f64,
    tracks: Vec<Track>,
    /// Of the last two snapshots.
    times: [f64; 2],
    steps: Option<u64>,
    passes: usize,
}

/// What a [`Steadiness`] knows, but for its snapshots.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Trend {
    tolerance: f64,
    peaks_and_rates: Vec<[f64; 2]>,
    times: [f64; 2],
    steps: Option<u64>,
    passes: usize,
}

impl Steadiness {
    pub fn new(device: &mut Device, tolerance: f64, len: usize, fields: &[Settling]) -> Result<Self> {
        let track = |(_, parts): &Settling| {
            Ok(Track { snapshots: parts.iter().map(|_| device.zeros(len)).collect::<Result<_>>()?, ..Track::default() })
        };
        Ok(Self { tolerance, tracks: fields.iter().map(track).collect::<Result<_>>()?, ..Self::default() })
    }

    pub fn is_reached(&self) -> bool {
        self.passes >= PASSES
    }

    pub fn snapshots(&self) -> impl Iterator<Item = Field> {
        self.tracks.iter().flat_map(|track| track.snapshots.iter().copied())
    }

    pub fn trend(&self) -> Trend {
        let &Self { tolerance, times, steps, passes, .. } = self;
        let peaks_and_rates = self.tracks.iter().map(|track| [track.peak, track.rate]).collect();
        Trend { tolerance, peaks_and_rates, times, steps, passes }
    }

    /// Without a trend, it starts afresh at the next health check.
    pub fn set(&mut self, trend: Option<&Trend>) {
        let trend = trend.cloned().unwrap_or_default();
        for (track, &[peak, rate]) in self.tracks.iter_mut().zip(&trend.peaks_and_rates) {
            (track.peak, track.rate) = (peak, rate);
        }
        (self.times, self.steps) = (trend.times, trend.steps);
        self.passes = if trend.tolerance == self.tolerance { trend.passes } else { 0 };
    }

    /// Takes a snapshot if one is due.
    pub fn observe(
        &mut self,
        device: &mut Device,
        launch: Launch,
        fields: &[Settling],
        time: f64,
        steps: u64,
    ) -> Result<()> {
        let [earlier, last] = self.times;
        if self.steps.is_some_and(|then| steps < then + LEAST_STEPS || time < last * (1.0 + FRACTION_OF_RUN)) {
            return Ok(());
        }
        let mut is_near = self.steps.is_some();
        for (track, (scale, parts)) in self.tracks.iter_mut().zip(fields) {
            let mut sums = DriftResults::splat(0.0);
            for (&(values, mask), &before) in parts.iter().zip(&track.snapshots) {
                let DriftResults { change, size, total, volume } =
                    device.measure(launch, Drift { values, mask, before })?;
                sums = DriftResults {
                    change: sums.change + change,
                    size: sums.size + size,
                    total: sums.total + total,
                    volume: sums.volume + volume,
                };
            }
            track.peak = track.peak.max(sums.size);
            let size = if *scale == Scale::Phase { (sums.volume - sums.total.abs()).max(1.0) } else { track.peak };
            let rate = if self.steps.is_some() { sums.change / (time - last) } else { 0.0 };
            is_near &= remaining(sums.change, rate / track.rate, [earlier, last, time]) <= self.tolerance * size;
            track.rate = rate;
        }
        (self.times, self.steps, self.passes) = ([last, time], Some(steps), if is_near { self.passes + 1 } else { 0 });
        Ok(())
    }
}

/// The change still to come, after this one between the last two `times`, whose rate was `ratio` times the one before.
fn remaining(change: f64, ratio: f64, [earlier, last, now]: [f64; 3]) -> f64 {
    let decay = ratio.powf(2.0 * (now - last) / (now - earlier));
    // Rounding never decays. A change that does not shrink is taken to go on for four times as long as the run so far.
    let lasting = 4.0 / FRACTION_OF_RUN;
    change * if decay < 1.0 { (decay / (1.0 - decay)).clamp(1.0, lasting) } else { lasting }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_rest_of_an_exponential_is_found() {
        let value = |time: f64| f64::exp(-time / 3.0);
        let [first, second] = [value(10.0) - value(11.0), value(11.0) - value(12.0)];
        assert!((super::remaining(second, second / first, [10.0, 11.0, 12.0]) / value(12.0) - 1.0).abs() < 1e-9);
    }
}
