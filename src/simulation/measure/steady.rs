//! Estimates how far the fields are from a steady state, from how their changes shrink between snapshots.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::backend::kernels::measure::{Drift, DriftResults};
use crate::backend::{Device, Field, Fractions, Launch, Results};
use crate::scheme::physics::norm;

/// Each interval between snapshots is at least this fraction of the run before it, so that slow changes show.
const FRACTION_OF_RUN: f64 = 0.08;
const LEAST_STEPS: u64 = 8;
/// An oscillation may hide between two snapshots, but hardly between three.
const PASSES: usize = 2;

/// In pores, a meniscus may pause before it jumps, so the calm must last for a third of the time.
const PASSES_IN_PORES: usize = 5;
/// Nor does it count before this part of the time in which capillarity fills the box, since a flow needs time to start.
const LEAST_WAIT: f64 = 0.1;
/// A mean flow is compared with this part of the speed at which capillarity fills the box, if it is slower.
const LEAST_FLOW: f64 = 0.1;

/// Of two fluids in a porous medium, where stray currents never die and a change need not shrink.
#[derive(Clone, Copy)]
pub(crate) struct Pores {
    /// How long capillarity takes to fill the box, in the user's units.
    pub time: f64,
    /// Its speed as it does so, in cell units.
    pub speed: f64,
}

/// What a field's change is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    /// The largest size that it has had, so that a field which dies away can be steady too.
    Peak,
    /// The same, but in pores the mean flow.
    Flow,
    /// The volume of the fluid that there is less of, or in pores that of both.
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
    /// The integral of each component.
    totals: [f64; 3],
}

#[derive(Default)]
pub(crate) struct Steadiness {
    tolerance: f64,
    pores: Option<Pores>,
    tracks: Vec<Track>,
    /// Until this time, a formula has a change still to come.
    pub driven_until: f64,
    /// The time of the first snapshot.
    since: f64,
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
    #[serde(default)]
    totals: Vec<[f64; 3]>,
    #[serde(default)]
    since: f64,
    times: [f64; 2],
    steps: Option<u64>,
    passes: usize,
}

impl Steadiness {
    pub fn new(
        device: &mut Device,
        tolerance: f64,
        pores: Option<Pores>,
        len: usize,
        fields: &[Settling],
    ) -> Result<Self> {
        let track = |(_, parts): &Settling| {
            Ok(Track { snapshots: parts.iter().map(|_| device.zeros(len)).collect::<Result<_>>()?, ..Track::default() })
        };
        Ok(Self { tolerance, pores, tracks: fields.iter().map(track).collect::<Result<_>>()?, ..Self::default() })
    }

    pub fn is_reached(&self) -> bool {
        self.passes >= if self.pores.is_some() { PASSES_IN_PORES } else { PASSES }
    }

    pub fn snapshots(&self) -> impl Iterator<Item = Field> {
        self.tracks.iter().flat_map(|track| track.snapshots.iter().copied())
    }

    pub fn trend(&self) -> Trend {
        let &Self { tolerance, since, times, steps, passes, .. } = self;
        let peaks_and_rates = self.tracks.iter().map(|track| [track.peak, track.rate]).collect();
        Trend {
            tolerance,
            peaks_and_rates,
            totals: self.tracks.iter().map(|track| track.totals).collect(),
            since,
            times,
            steps,
            passes,
        }
    }

    /// Without a trend, it starts afresh at the next health check.
    pub fn set(&mut self, trend: Option<&Trend>) {
        let trend = trend.cloned().unwrap_or_default();
        for (track, &[peak, rate]) in self.tracks.iter_mut().zip(&trend.peaks_and_rates) {
            (track.peak, track.rate) = (peak, rate);
        }
        self.tracks.iter_mut().zip(trend.totals).for_each(|(track, totals)| track.totals = totals);
        (self.since, self.times, self.steps) = (trend.since, trend.times, trend.steps);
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
        let (least_interval, interval) = (FRACTION_OF_RUN * (last - self.since), time - last);
        match self.steps {
            Some(then) if steps < then + LEAST_STEPS || interval < least_interval => return Ok(()),
            Some(_) => {}
            None => self.since = time,
        }
        let is_too_soon = self.pores.is_some_and(|pores| time - self.since < LEAST_WAIT * pores.time);
        let mut is_near = self.steps.is_some() && !is_too_soon && last >= self.driven_until;
        for (track, (scale, parts)) in self.tracks.iter_mut().zip(fields) {
            let (mut sums, before) = (DriftResults::splat(0.0), track.totals);
            for ((&(values, mask), &before), own) in parts.iter().zip(&track.snapshots).zip(&mut track.totals) {
                let DriftResults { change, size, total, volume } =
                    device.measure(launch, Drift { values, mask, before })?;
                *own = total;
                sums = DriftResults {
                    change: sums.change + change,
                    size: sums.size + size,
                    total: sums.total + total,
                    volume: sums.volume + volume,
                };
            }
            track.peak = track.peak.max(sums.size);
            let size = if *scale == Scale::Phase { (sums.volume - sums.total.abs()).max(1.0) } else { track.peak };
            let rate = if self.steps.is_some() { sums.change / interval } else { 0.0 };
            let (left, size) = match (scale, self.pores) {
                (Scale::Phase, Some(pores)) => (rate * pores.time, 2.0 * sums.volume),
                (Scale::Flow, Some(pores)) => {
                    let change = norm(std::array::from_fn(|a| track.totals[a] - before[a]));
                    let least = LEAST_FLOW * pores.speed * sums.volume / parts.len() as f64;
                    (
                        change * (pores.time / interval).clamp(1.0, FRACTION_OF_RUN.recip()),
                        norm(track.totals).max(least),
                    )
                }
                _ => (remaining(sums.change, rate / track.rate, [earlier, last, time]), size),
            };
            is_near &= left <= self.tolerance * size;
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
