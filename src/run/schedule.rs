//! When a run stops to write, and when it ends.

use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::case::{Cadence, Output, Time};
use crate::output::MAX_NUMBERED_FILES;
use crate::{Error, Result};

/// Times this close, relatively, are one stop: stepping from one to the other would be a step of rounding error.
const COINCIDENT: f64 = 1e-9;
/// So are times closer than this fraction of a step. A tiny step would have to mend all that the step before it left of
/// the divergence, and the pressure would jump.
const LEAST_FRACTION_OF_STEP: f64 = 0.1;

/// Stages with no end in sight write as often as a run of this many steps, and their fields only as each ends.
const OPEN_ENDED_STEPS: u64 = 25_600;

/// A time and a step number, of which the first to be reached counts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stop {
    pub time: f64,
    pub step: u64,
}

impl Stop {
    const START: Self = Self { time: 0.0, step: 0 };
    const NEVER: Self = Self { time: f64::MAX, step: u64::MAX };

    fn is_reached(self, time: f64, steps: u64) -> bool {
        time >= self.time || steps >= self.step
    }
}

/// Which outputs to write now.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Due {
    pub series: bool,
    pub fields: bool,
    pub frames: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Interval {
    Time(f64),
    Steps(NonZeroU64),
}

impl Interval {
    /// `parts` is how many intervals the run has by default.
    fn new(cadence: Cadence, time: &Time, parts: u64) -> Option<Self> {
        let interval = match (cadence, time.end) {
            (Cadence::Never, _) => return None,
            (Cadence::Every(interval), _) => Self::Time(interval),
            (Cadence::Default, Some(end)) if end > 0.0 => {
                let even = end / parts as f64;
                // Times that nobody asked for must not cut short a step that somebody did.
                let in_whole_steps = |step: f64| step * (even / step * (1.0 - COINCIDENT)).ceil();
                Self::Time(decimal(time.step.map_or(even, in_whole_steps)))
            }
            (Cadence::Default, _) => {
                let open_ended = if parts == 1 { u64::MAX } else { OPEN_ENDED_STEPS / parts };
                Self::Steps(
                    NonZeroU64::new(time.steps.map_or(open_ended, |steps| steps.div_ceil(parts)))
                        .unwrap_or(NonZeroU64::MIN),
                )
            }
        };
        Some(interval)
    }

    /// The first multiple that lies ahead.
    fn next_after(self, time: f64, steps: u64) -> Stop {
        match self {
            Self::Time(interval) => {
                let passed = (time / interval * (1.0 + COINCIDENT)).floor();
                Stop { time: decimal((passed + 1.0) * interval), ..Stop::NEVER }
            }
            Self::Steps(interval) => {
                Stop { step: (steps / interval + 1).saturating_mul(interval.get()), ..Stop::NEVER }
            }
        }
    }
}

/// Drops the rounding error of a product, so that three times 0.1 is the 0.3 that the user meant.
fn decimal(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value)
}

/// One kind of output.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Track {
    interval: Interval,
    next: Stop,
}

/// How much has been written of one kind.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub count: usize,
    pub last_step: Option<u64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Schedule {
    end: Stop,
    /// Series, fields and frames; `None` when turned off.
    tracks: [Option<Track>; 3],
    pub written: [Tally; 3],
}

impl Schedule {
    pub fn new(time: &Time, output: &Output) -> Result<Self> {
        let end = Stop { time: time.end.unwrap_or(Stop::NEVER.time), step: time.steps.unwrap_or(u64::MAX) };
        for (key, cadence) in [("fields", output.fields), ("frames", output.frames)] {
            if let Cadence::Every(interval) = cadence
                && (end.time / interval).ceil().min(end.step as f64) >= MAX_NUMBERED_FILES as f64
                && time.end.is_some()
            {
                return Err(Error::Input(format!(
                    "output.{key} = {interval:e} asks for more than {MAX_NUMBERED_FILES} files; \
                     it is the simulated time between two of them"
                )));
            }
        }
        let tracks = [(output.series, 200), (output.fields, 1), (output.frames, 50)].map(|(cadence, parts)| {
            Interval::new(cadence, time, parts).map(|interval| Track { interval, next: Stop::START })
        });
        Ok(Self { end, tracks, written: Default::default() })
    }

    /// Goes on from where an `earlier` schedule was at this time, with its intervals where `output` sets none.
    pub fn resume(&mut self, earlier: &Self, output: &Output, time: f64, steps: u64) -> Result<()> {
        let kinds = [("series", output.series), ("fields", output.fields), ("frames", output.frames)];
        for ((track, before), (key, cadence)) in self.tracks.iter_mut().zip(earlier.tracks).zip(kinds) {
            let Some(track) = track else { continue };
            let before = before.filter(|before| !matches!(before.interval, Interval::Time(..=0.0)));
            match before.filter(|before| cadence == Cadence::Default || before.interval == track.interval) {
                Some(before) => *track = before,
                None => track.next = track.interval.next_after(time, steps),
            }
            if steps == 0 {
                track.next = Stop::START;
            }
            let count = match track.interval {
                Interval::Time(interval) if self.end.time < Stop::NEVER.time => (self.end.time - time) / interval,
                Interval::Steps(interval) if self.end.step < Stop::NEVER.step => (self.end.step / interval) as f64,
                _ => 0.0,
            };
            if key != "series" && count.min(self.end.step as f64) >= MAX_NUMBERED_FILES as f64 {
                return Err(Error::Input(format!(
                    "the run's interval for output.{key} would give more than {MAX_NUMBERED_FILES} files; set a longer one"
                )));
            }
        }
        self.written = if steps == 0 { Default::default() } else { earlier.written };
        Ok(())
    }

    /// Replaces defaults by the intervals chosen. Those that count steps have no key, and stay defaults.
    pub fn fill_in(&self, output: &mut Output) {
        for (track, cadence) in self.tracks.iter().zip([&mut output.series, &mut output.fields, &mut output.frames]) {
            if let Some(Track { interval: Interval::Time(interval), .. }) = track {
                *cadence = Cadence::Every(*interval);
            }
        }
    }

    /// Brings the end forward to this time, if it is later.
    pub fn end_by(&mut self, time: f64) {
        self.end.time = self.end.time.min(time);
    }

    pub fn is_over(&self, time: f64, steps: u64) -> bool {
        self.end.is_reached(time, steps)
    }

    pub fn is_past_the_end(&self, time: f64, steps: u64) -> bool {
        time > self.end.time * (1.0 + COINCIDENT) || steps > self.end.step
    }

    /// How much of the run is done, from 0 to 1.
    pub fn fraction(&self, time: f64, steps: u64) -> f64 {
        if self.is_over(time, steps) { 1.0 } else { (time / self.end.time).max(steps as f64 / self.end.step as f64) }
    }

    /// The outputs to write now, with steps of `step`. They are not due again until their next stop.
    pub fn take_due(&mut self, time: f64, steps: u64, step: f64) -> Due {
        let over = self.is_over(time, steps);
        let has_landed = time >= self.end.time || self.tracks.iter().flatten().any(|track| time >= track.next.time);
        let covered = if has_landed { time + self.slack(time, step) } else { time };
        let [series, fields, frames] = std::array::from_fn(|n| {
            let Some(track) = &mut self.tracks[n] else { return false };
            if !over && !track.next.is_reached(covered, steps) {
                return false;
            }
            track.next = track.interval.next_after(covered, steps);
            // A resumed run may have written this step already.
            let is_new = self.written[n].last_step.replace(steps) != Some(steps);
            self.written[n].count += usize::from(is_new);
            is_new
        });
        Due { series, fields, frames }
    }

    /// Of times that are one stop, the end comes before the fields', then the series', then the frames'.
    pub fn next_stop(&self, step: f64) -> Stop {
        let stops = || [2, 0, 1].into_iter().filter_map(|n| self.tracks[n]).map(|track| track.next).chain([self.end]);
        let times = || stops().map(|stop| stop.time);
        let first = times().fold(f64::INFINITY, f64::min);
        let slack = self.slack(first, step);
        let time = times().fold(first, |chosen, time| if time <= chosen + slack { time } else { chosen });
        Stop {
            time: if time < Stop::NEVER.time { time } else { f64::INFINITY },
            step: stops().map(|stop| stop.step).fold(u64::MAX, u64::min),
        }
    }

    /// How far apart two times may be to count as one stop. An interval below the step sets the step.
    fn slack(&self, time: f64, step: f64) -> f64 {
        let shorter = |step: f64, track: &Track| match track.interval {
            Interval::Time(interval) => step.min(interval),
            Interval::Steps(_) => step,
        };
        (LEAST_FRACTION_OF_STEP * self.tracks.iter().flatten().fold(step, shorter)).max(COINCIDENT * time)
    }
}

#[cfg(test)]
mod tests;
