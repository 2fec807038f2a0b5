//! Chooses each time step. Its decisions depend on step numbers alone, so a run repeats exactly.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::openings::Outlets;
use super::phase::{repair, spectral_radius};
use super::physics::{Physics, Units, norm};
use super::scalars::Pace;
use crate::case::Scheme;

/// The host looks at the flow once in this many steps, and more often at the start.
pub(super) const STEPS_IN_BATCH: u64 = 8;
const COURANT: f64 = 0.3;
/// The most that viscosity raises it by, with a thin interface.
const VISCOUS_GAIN: f64 = 1.3;
/// The first step's share of the limit. The start is abrupt, as the contact angle jumps to its value.
const FIRST_SHARE: f64 = 0.25;
const GROWTH: f64 = 1.25;
/// After a step this many times shorter, its history is too short to extrapolate from.
const GREATEST_RATIO: f64 = 3.0;
/// Past this product of step and spectral radius, about 100 stages, f32 rounding builds up within a step.
const GREATEST_STIFFNESS: f64 = 5000.0;

/// Beside a solid, which its solves do not see, the semi-implicit scheme is stable only to a multiple of the explicit step.
const SEMI_IMPLICIT_GAIN: f64 = 10.0;

/// One step, in cell units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub length: f64,
    /// Over the step before; 0 where there is no history, which turns BDF2 into backward Euler.
    pub ratio: f64,
    /// The largest speed last seen, and the root mean square of that of the interface.
    pub speed: f64,
    pub interface_speed: f64,
    pub outlets: Outlets,
}

impl Step {
    /// The factor of the new value in the BDF2 time derivative.
    pub fn inertia(&self) -> f64 {
        (1.0 + 2.0 * self.ratio) / ((1.0 + self.ratio) * self.length)
    }

    /// Minus the factors of the present value and of the old one.
    pub fn history(&self) -> [f64; 2] {
        [(1.0 + self.ratio) / self.length, -self.ratio * self.ratio / ((1.0 + self.ratio) * self.length)]
    }
}

#[derive(Debug, Clone)]
pub(super) struct Clock {
    physics: Physics,
    /// In the user's units, so that it lands on their times exactly.
    pub time: f64,
    pub steps: u64,
    fixed: Option<f64>,
    /// Fluid volume over wall area: the half width of a typical gap.
    gap: f64,
    /// Of the scalars, if there are any.
    pace: Option<Pace>,
    /// The speed and the time at the last look, and what else of it a [`Step`] takes.
    speed: f64,
    seen_at: f64,
    pub interface_speed: f64,
    pub outlets: Outlets,
    pub limit: f64,
    /// The last step before and after it was shortened to land on a time.
    wanted: f64,
    last: f64,
    /// The share of the limit that an automatic step takes. It is 1 until the run has blown up.
    pub share: f64,
}

/// What a [`Clock`] has learnt, under the same names.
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
    limit: f64,
    wanted: f64,
    last: f64,
    share: f64,
}

impl Reading {
    /// Whether a clock could have shown it.
    pub fn is_possible(&self) -> bool {
        let &Self { time, steps, speed, seen_at, interface_speed, limit, wanted, last, share, .. } = self;
        [speed, seen_at, interface_speed, time - seen_at, wanted, last, 1.0 - share].iter().all(|&value| value >= 0.0)
            && limit * share > 0.0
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
            speed: 0.0,
            seen_at: 0.0,
            interface_speed: 0.0,
            outlets: Outlets::default(),
            limit: 0.0,
            wanted: 0.0,
            last: 0.0,
            share: 1.0,
        };
        clock.observe(0.0);
        clock
    }

    pub fn reading(&self) -> Reading {
        let &Self { time, steps, speed, seen_at, interface_speed, outlets, limit, wanted, last, share, .. } = self;
        Reading { time, steps, speed, seen_at, interface_speed, outlets, limit, wanted, last, share }
    }

    /// Goes on from a reading in these units. A change of the case is as abrupt as its start, so the step starts small.
    pub fn set(&mut self, reading: &Reading, units: &Units, is_changed: bool) {
        let (pace, own) = (units.time() / self.physics.units.time(), self.physics.units.speed);
        (self.time, self.steps, self.seen_at) = (reading.time, reading.steps, reading.seen_at);
        [self.limit, self.wanted, self.last] = [reading.limit, reading.wanted, reading.last].map(|step| step * pace);
        (self.speed, self.share) = (reading.speed * (units.speed / own), reading.share);
        (self.interface_speed, self.outlets) = (reading.interface_speed * (units.speed / own), reading.outlets);
        if is_changed {
            (self.seen_at, self.share) = (self.time, 1.0);
            self.observe(self.speed.max(self.physics.imposed_speed));
            self.wanted = self.wanted.min(FIRST_SHARE * self.limit);
        }
    }

    /// Whether the host should look at the flow before the next step.
    pub fn is_due(&self) -> bool {
        self.steps.is_multiple_of(STEPS_IN_BATCH) || self.steps.is_power_of_two()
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
        // The Courant number must hold at the speed that the flow may reach before the next look.
        let (speed, gain) =
            (if self.steps == 0 { speed.max(imposed_speed) } else { speed }, acceleration * STEPS_IN_BATCH as f64);
        let convective = 2.0 * COURANT / (speed + (speed * speed + 4.0 * gain * COURANT).sqrt());
        let implicit = self.limit_beside(convective);
        // Adams-Bashforth is stable over half the range that the default scheme's capillary force is.
        let explicit = convective.min(0.5 * self.limit_beside(f64::INFINITY));
        self.limit = match self.physics.scheme {
            Scheme::Conservative => implicit,
            Scheme::Explicit => explicit.min(self.stiffness(speed).recip()),
            Scheme::SemiImplicit => explicit.min(SEMI_IMPLICIT_GAIN / self.stiffness(speed)),
        };
        if let Some(pace) = self.pace {
            let own = convective.min(pace.limit(self.time / units.time()));
            // With no flow and no interface to solve for, nothing else bounds the step.
            let is_alone = !flow && self.physics.interface.is_none() && own.is_finite();
            self.limit = if is_alone { own } else { self.limit.min(own) };
        }
    }

    /// The larger of the spectral radii of the viscosity and of the Cahn-Hilliard equation.
    fn stiffness(&self, speed: f64) -> f64 {
        let Physics { interface, dim, flow, .. } = self.physics;
        // A sharp viscosity is whole where the density is little over half.
        let factor = if self.physics.sharp_viscosity { 18 } else { 9 };
        let viscous = f64::from(flow) * (factor * dim) as f64 * self.physics.kinematic_viscosities()[1];
        interface.map_or(0.0, |interface| spectral_radius(&interface, dim, repair(&interface, speed, 0.0))).max(viscous)
    }

    /// The longest step that is stable and accurate, given the convective one.
    fn limit_beside(&self, convective: f64) -> f64 {
        let physics = &self.physics;
        let [least_viscous, most_viscous] = physics.kinematic_viscosities();
        let Some(interface) = physics.interface else {
            // Viscosity steadies the explicit advection of a slow flow. The projection follows it only while momentum
            // diffuses over a fraction of a gap in a step.
            let steadied = convective * (least_viscous * convective / COURANT).max(1.0);
            return steadied.min((0.04 * self.gap * self.gap).max(1.0) / most_viscous);
        };
        // The fastest flow is then in the thinner fluid beside a contact line, and viscosity steadies it.
        let gain =
            if interface.is_thin { (least_viscous * convective / COURANT).clamp(1.0, VISCOUS_GAIN) } else { 1.0 };
        let mut limit = (gain * convective).min(GREATEST_STIFFNESS / spectral_radius(&interface, physics.dim, 0.0));
        if !interface.preserve_volume || !physics.flow {
            // Phases separate at rates up to D/4ε².
            limit = limit.min(interface.thickness.powi(2) / interface.diffusivity());
        }
        if physics.flow {
            // After Galusinski and Vigneaux (2008), with buoyancy as a second tension.
            let (liquid, ambient) = (physics.liquid.density, physics.ambient.density);
            let restoring = interface.tension + (liquid - ambient).abs() * norm(physics.gravity);
            let viscous = 1.6 * physics.viscosity() / restoring;
            let inertial_squared = 0.5 * (liquid + ambient) / (2.0 * PI * restoring);
            limit = limit.min(0.5 * (viscous + (viscous * viscous + 4.0 * inertial_squared).sqrt()));
        }
        limit
    }

    /// The step that the run is heading for, in the user's units.
    pub fn full_step(&self) -> f64 {
        self.fixed.unwrap_or(self.share * self.limit) * self.physics.units.time()
    }

    /// The last step, in the user's units.
    pub fn last_step(&self) -> f64 {
        self.last * self.physics.units.time()
    }

    /// Moves on by one step. What is left until `until` is split evenly, so that no step comes out tiny.
    pub fn tick(&mut self, until: f64) -> Step {
        let (unit, limit) = (self.physics.units.time(), self.share * self.limit);
        let automatic = if self.steps == 0 { FIRST_SHARE * limit } else { limit.min(GROWTH * self.wanted) };
        self.wanted = self.fixed.unwrap_or(automatic);
        let left = (until - self.time) / unit;
        let count = (left / self.wanted - 1e-6).ceil().max(1.0);
        let length = if left.is_finite() { left / count } else { self.wanted };
        let ratio = if length <= GREATEST_RATIO * self.last { length / self.last } else { 0.0 };
        self.time = if count == 1.0 { until } else { self.time + length * unit };
        (self.steps, self.last) = (self.steps + 1, length);
        Step { length, ratio, speed: self.speed, interface_speed: self.interface_speed, outlets: self.outlets }
    }
}
