//! Chooses each time step. Its decisions depend on step numbers alone, so a run repeats exactly.

use serde::{Deserialize, Serialize};

use super::forecast::Forecast;
use super::physics::{Forces, Physics, Units, norm};
use super::stability::{Pace, convective_limit, step_limit};
use super::step::{Outlets, Step};

/// The host checks the flow's health once in this many steps, and more often at the start.
pub(crate) const STEPS_IN_BATCH: u64 = 8;
/// The first step's fraction of the limit. The start is abrupt, as the contact angle jumps to its value.
const FIRST_FRACTION: f64 = 0.25;
const GROWTH: f64 = 1.25;
/// After a step this many times shorter, its history is too short to extrapolate from.
const GREATEST_RATIO: f64 = 3.0;
/// Formulas in time stay calm for at least this many steps. So the steps shrink by degrees on the way to a pulse.
const STEPS_IN_CALM: f64 = 6.0;
/// A jump is crossed in a step of this fraction of the calm on either side, which bounds the error of a pulse's integral.
const JUMP_FRACTION: f64 = 1.0 / 1024.0;
/// And of this fraction of the limit, since a nozzle may make the flow much faster than the speed that is imposed.
const JUMP_COURANT: f64 = 1.0 / 16.0;
/// A change within this fraction of the time is a jump.
const INSTANT: f64 = 1e-12;
/// How much of the flow's earlier motion and variation a health check keeps. Over a part of a period, their ratio is then
/// that of an oscillation.
const MEMORY: f64 = 0.7;

#[derive(Debug, Clone)]
pub(crate) struct Clock {
    physics: Physics,
    /// In the user's units, so that it lands on their times exactly.
    pub time: f64,
    pub steps: u64,
    fixed: Option<f64>,
    /// Fluid volume over wall area: the half width of a typical gap.
    pub gap: f64,
    /// Of the scalars, if there are any.
    pace: Option<Pace>,
    /// Of the formulas in time, if there are any.
    pub forecast: Option<Forecast>,
    /// The speed and the time at the last health check, and what else of it a [`Step`] takes.
    speed: f64,
    seen_at: f64,
    pub interface_speed: f64,
    pub outlets: Outlets,
    /// Fading sums of ∫ ρu² and ∫ ρ (∂u/∂t)².
    unrest: [f64; 2],
    pub limit: f64,
    /// The last step before and after it was shortened to land on a time.
    wanted: f64,
    last: f64,
    /// The fraction of the limit that an automatic step takes. It is 1 until the run has blown up.
    pub fraction: f64,
}

/// What a [`Clock`] has learnt, for a checkpoint.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub time: f64,
    pub steps: u64,
    speed: f64,
    seen_at: f64,
    #[serde(default)]
    interface_speed: f64,
    #[serde(default)]
    outlets: Outlets,
    #[serde(default)]
    unrest: [f64; 2],
    limit: f64,
    wanted: f64,
    last: f64,
    #[serde(rename = "share")]
    fraction: f64,
}

impl Reading {
    /// Whether a clock could have shown it.
    pub fn is_possible(&self) -> bool {
        let &Self { time, steps, speed, seen_at, interface_speed, limit, wanted, last, fraction, .. } = self;
        [speed, seen_at, interface_speed, time - seen_at, wanted, last, 1.0 - fraction]
            .iter()
            .chain(&self.unrest)
            .all(|&value| value >= 0.0)
            && limit * fraction > 0.0
            && (steps == 0 || wanted > 0.0)
    }
}

impl Clock {
    pub fn new(physics: &Physics, fixed: Option<f64>, gap: f64, pace: Option<Pace>) -> Self {
        let fixed = fixed.map(|step| step / physics.units.time());
        let mut clock = Self {
            physics: *physics,
            time: 0.0,
            steps: 0,
            fixed,
            gap,
            pace,
            forecast: None,
            speed: 0.0,
            seen_at: 0.0,
            interface_speed: 0.0,
            outlets: Outlets::default(),
            unrest: [0.0; 2],
            limit: 0.0,
            wanted: 0.0,
            last: 0.0,
            fraction: 1.0,
        };
        clock.observe(0.0);
        clock
    }

    pub fn reading(&self) -> Reading {
        let &Self {
            time, steps, speed, seen_at, interface_speed, outlets, unrest, limit, wanted, last, fraction, ..
        } = self;
        Reading { time, steps, speed, seen_at, interface_speed, outlets, unrest, limit, wanted, last, fraction }
    }

    /// Goes on from a reading in these units. A change of the case is as abrupt as its start, so the step starts small.
    pub fn set(&mut self, reading: &Reading, units: &Units, is_changed: bool) {
        let (pace, own) = (units.time() / self.physics.units.time(), self.physics.units.speed);
        (self.time, self.steps, self.seen_at) = (reading.time, reading.steps, reading.seen_at);
        [self.limit, self.wanted, self.last] = [reading.limit, reading.wanted, reading.last].map(|step| step * pace);
        (self.speed, self.fraction) = (reading.speed * (units.speed / own), reading.fraction);
        (self.interface_speed, self.outlets) = (reading.interface_speed * (units.speed / own), reading.outlets);
        self.unrest = reading.unrest;
        if is_changed {
            (self.seen_at, self.fraction, self.unrest) = (self.time, 1.0, [0.0; 2]);
            self.observe(self.speed.max(self.physics.imposed_speed));
            self.wanted = self.wanted.min(FIRST_FRACTION * self.limit);
        }
    }

    /// Whether a health check is due before the next step.
    pub fn is_due(&self) -> bool {
        self.steps.is_multiple_of(STEPS_IN_BATCH) || self.steps.is_power_of_two()
    }

    /// Takes in ∫ ρu² now, and the same of the last step's change of u.
    pub fn feel(&mut self, motion: f64, change: f64) {
        if self.last > 0.0 {
            self.unrest = [MEMORY * self.unrest[0] + motion, MEMORY * self.unrest[1] + change / self.last.powi(2)];
        }
    }

    /// The time in which the flow changes by its own size, or 0 before it has moved.
    fn calm(&self) -> f64 {
        (self.unrest[0] / self.unrest[1].max(f64::MIN_POSITIVE)).sqrt()
    }

    /// Takes in the largest speed in the flow now.
    pub fn observe(&mut self, speed: f64) {
        let Physics { gravity, body_force, imposed_speed, flow, units, .. } = self.physics;
        let elapsed = (self.time - self.seen_at) / units.time();
        let acceleration = match (flow, elapsed > 0.0) {
            (false, _) => 0.0,
            (true, false) => norm(gravity) + norm(body_force) + self.physics.pressure_gradient,
            (true, true) => (speed - self.speed).max(0.0) / elapsed,
        };
        (self.speed, self.seen_at) = (speed, self.time);
        // The Courant number must hold at the speed that the flow may reach before the next health check.
        let (speed, gain) =
            (if self.steps == 0 { speed.max(imposed_speed) } else { speed }, acceleration * STEPS_IN_BATCH as f64);
        let convective = convective_limit(speed, gain);
        self.limit = step_limit(&self.physics, self.gap, speed, convective, self.calm());
        if let Some(pace) = self.pace {
            let own = convective.min(pace.limit(self.time / units.time()));
            // With no flow and no interface to solve for, nothing else bounds the step.
            let is_alone = !flow && self.physics.interface.is_none() && own.is_finite();
            self.limit = if is_alone { own } else { self.limit.min(own) };
        }
    }

    /// The step that the run is heading for, in the user's units.
    pub fn full_step(&self) -> f64 {
        self.fixed.unwrap_or(self.fraction * self.limit) * self.physics.units.time()
    }

    /// The last step, in the user's units.
    pub fn last_step(&self) -> f64 {
        self.last * self.physics.units.time()
    }

    /// The gravity and the body force now.
    pub fn forces(&self) -> Forces {
        self.forecast.as_ref().map_or(self.physics.first_forces, |forecast| forecast.forces(self.time))
    }

    /// The limit, with what formulas in time have done since the last health check and are about to do.
    fn foreseen_limit(&self, forecast: &Forecast) -> f64 {
        let (unit, now) = (self.physics.units.time(), self.time);
        let stable_until = |time: f64| {
            let [rise, push] = if self.physics.flow { forecast.gains([self.seen_at, time]) } else { [0.0; 2] };
            let convective = convective_limit(self.speed + rise, push * STEPS_IN_BATCH as f64);
            let limit = step_limit(&self.physics, self.gap, self.speed + rise, convective, self.calm());
            unit * if rise + push > 0.0 { limit.min(self.limit) } else { self.limit }
        };
        let most = STEPS_IN_CALM * self.limit * unit;
        let (calm, instant) = (forecast.calm(now, most), INSTANT * (now + most));
        let (mut step, [before, after]) = (calm / STEPS_IN_CALM, [-instant, instant].map(|it| now + calm + it));
        if calm < most && forecast.calm(before, 2.0 * instant) < 2.0 * instant {
            let far = JUMP_COURANT * stable_until(after) / JUMP_FRACTION;
            step = step.max(JUMP_FRACTION * forecast.calm(before, -far).min(forecast.calm(after, far)));
        }
        step.min(stable_until(now + step)).max(instant) / unit
    }

    /// Moves on by one step. What is left until `until` is split evenly, so that no step comes out tiny.
    pub fn tick(&mut self, until: f64) -> Step {
        let (unit, start) = (self.physics.units.time(), self.time);
        self.forecast.iter_mut().for_each(|forecast| forecast.cover(until.min(start + self.limit * unit)));
        let forecast = self.forecast.as_ref().filter(|_| self.fixed.is_none());
        let limit = self.fraction * forecast.map_or(self.limit, |forecast| self.foreseen_limit(forecast));
        // What a leap does to the flow is not known before the next health check.
        let growth = if forecast.is_some_and(|it| it.has_leapt([self.seen_at, start])) { 1.0 } else { GROWTH };
        let automatic = if self.steps == 0 { FIRST_FRACTION * limit } else { limit.min(growth * self.wanted) };
        self.wanted = self.fixed.unwrap_or(automatic);
        let left = (until - self.time) / unit;
        let count = (left / self.wanted - 1e-6).ceil().max(1.0);
        let length = if left.is_finite() { left / count } else { self.wanted };
        let ratio = if length <= GREATEST_RATIO * self.last { length / self.last } else { 0.0 };
        self.time = if count == 1.0 { until } else { self.time + length * unit };
        (self.steps, self.last) = (self.steps + 1, length);
        let speed = self.speed + self.forecast.as_ref().map_or(0.0, |it| it.gains([self.seen_at, self.time])[0]);
        Step {
            length,
            times: [start, self.time],
            forces: self.forces(),
            ratio,
            speed,
            interface_speed: self.interface_speed,
            outlets: self.outlets,
        }
    }
}
