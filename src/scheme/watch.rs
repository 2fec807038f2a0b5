//! What the host looks for between batches of steps: blow-up, missed solves, lost volume, breakthrough and a steady state.

use std::f64::consts::LN_2;

use super::clock::{Clock, Step};
use super::fields::Quantity;
use super::mesh::Mesh;
use super::scalars::GREATEST_VALUE;
use super::simulation::Simulation;
use super::state::State;
use super::steady::{Scale, Watched};
use crate::backend::kernels::measure::Health;
use crate::backend::registers::{HALTED, MOST_ITERATIONS, RESULTS, Registers, SOLVES, WORST_MISS};
use crate::case::{InitialPhase, Phase};
use crate::{Error, Result};

/// A flow that crosses this many cells in a step has blown up, though its numbers may still be finite.
const RUNAWAY_COURANT: f64 = 1e4;
/// A slow single-phase flow may do that, so it must also be this many times faster than the case's typical speed.
const RUNAWAY_SPEED: f64 = 1e6;
/// C belongs within ±1. It has blown up at this many times that, or times its largest size at the start.
const RUNAWAY_PHASE: f64 = 10.0;
/// Of the volume inside C = 0 from the conserved one, before the user is told.
const GREATEST_DRIFT: f64 = 0.05;

impl Simulation {
    /// Measures the flow after a batch of steps, each given with the state that it started from.
    fn measure_health(&mut self, batch: &[(State, Step)]) -> Result<Registers> {
        let (Mesh { launch, aperture, volume, .. }, State { velocity, phase, .. }) = (self.mesh, self.state);
        let sharpness = self.physics.interface.map_or(1.0, |interface| interface.sharpness());
        let [first, second, _] = self.physics.densities();
        let atwood = (first - second) / (first + second);
        let (greatest_phase, greatest_speed) = (RUNAWAY_PHASE * self.first_peak, GREATEST_VALUE);
        let health = Health { velocity, phase, aperture, volume, sharpness, atwood, greatest_phase, greatest_speed };
        self.device.run(launch, health);
        let registers = self.device.registers()?;
        let Some(poisson) = self.scheme.poisson().filter(|_| registers[HALTED] > 0.0) else { return Ok(registers) };

        // A step has one solve, and the device has done nothing since this one ran out of iterations. It goes on doing
        // nothing while that step is sent again, until the solve is taken up.
        poisson.set_budget(&self.device, None);
        let undone = &batch[registers[SOLVES] as usize..];
        self.state = undone[0].0;
        undone.iter().try_for_each(|(_, step)| self.take_step(step))?;
        self.measure_health(batch)
    }

    /// The one readback of a batch: checks the fields and the solves, and adapts the step when that is due.
    pub(super) fn look(&mut self, batch: &[(State, Step)]) -> Result<()> {
        let registers = self.measure_health(batch)?;
        self.device.clear_registers();
        let [bad_phase, bad_velocity, liquid, ambient, surplus, mass, motion, squared_speed] =
            std::array::from_fn(|n| registers[RESULTS + n]);
        let courant = squared_speed.sqrt() * self.clock.last_step() / self.physics.units.time();
        let is_runaway =
            courant > RUNAWAY_COURANT && (self.physics.interface.is_some() || squared_speed.sqrt() > RUNAWAY_SPEED);
        self.blown_up = if bad_phase > 0.0 {
            Some(Quantity::Phase)
        } else if bad_velocity > 0.0 || is_runaway {
            Some(Quantity::Velocity(0))
        } else {
            self.scalars.blown_up(&mut self.device)?.map(Quantity::Scalar)
        };
        if let Some(field) = self.blown_up {
            return Err(Error::Run(format!(
                "the {} blew up by step {}, at time {:.6e}. Try a `time.step` below {:.2e}, or more cells",
                self.name_of(field),
                self.steps(),
                self.time(),
                0.5 * self.clock.last_step()
            )));
        }
        for (seen, register) in self.pressure_tally.iter_mut().zip([MOST_ITERATIONS, WORST_MISS]) {
            *seen = seen.max(registers[register]);
        }
        let [most_iterations, worst_miss] = self.pressure_tally;
        self.pressure_iterations = most_iterations;
        const MISSED: &str = "a pressure solve stopped short of `solver.tolerance`";
        if worst_miss > 1.001 && !self.warnings.iter().any(|warning| warning.starts_with(MISSED)) {
            self.warnings.push(format!("{MISSED}, by a factor of {worst_miss:.1}, near step {}", self.steps()));
        }
        self.watch_volume([liquid, ambient], surplus);
        if self.clock.is_due() {
            self.clock.interface_speed = (motion / mass.max(1.0)).sqrt();
            self.clock.observe(squared_speed.sqrt());
            if let Some(poisson) = self.scheme.poisson() {
                poisson.learn(&self.device, self.pressure_tally);
            }
            self.pressure_tally = [0.0; 2];
        }
        Ok(())
    }

    /// Warns once if the volume inside C = 0 has drifted from the conserved one, by a share of the lesser fluid.
    /// `surplus` is the first less the second. A curved interface has some from the start, which does not count.
    fn watch_volume(&mut self, [liquid, ambient]: [f64; 2], surplus: f64) {
        const DRIFTED: &str = "the volume of";
        let drift = surplus - *self.first_surplus.get_or_insert(surplus);
        let Some(interface) = self.physics.interface else { return };
        let may_be_mixed = !interface.preserve_volume && matches!(self.case.initial.phase, InitialPhase::Formula(_));
        // An interface that lies on an open face has the tail on one side only.
        let cut_off = 0.5 * LN_2 * interface.width() * self.walls.openings.area;
        let (fluid, volume, drift) =
            if liquid <= ambient { ("liquid", liquid, drift) } else { ("ambient", ambient, -drift) };
        if !may_be_mixed
            && drift.abs() > GREATEST_DRIFT * volume.max(1.0) + cut_off
            && !self.warnings.iter().any(|warning| warning.starts_with(DRIFTED))
        {
            self.warnings.push(format!(
                "{DRIFTED} {fluid} within the interface, C = 0, has {} by over {:.0}% from the conserved one, by step {}. \
                 Its drops or films are too small for the grid: use more cells{}",
                if drift < 0.0 { "fallen" } else { "risen" },
                100.0 * GREATEST_DRIFT,
                self.steps(),
                if interface.preserve_volume { "" } else { ", or `interface.preserve_volume`" }
            ));
        }
    }

    /// Looks out for breakthrough, for where the flow leaves, and for a steady state.
    pub(super) fn watch(&mut self) -> Result<()> {
        let awaits_breakthrough = self.physics.interface.is_some() && self.breakthrough_time.is_none();
        let starts_full = matches!(self.case.initial.phase, InitialPhase::Regions { fill: Phase::Liquid, .. });
        let invader = if starts_full { -1.0 } else { 1.0 };
        let (openings, is_due) = (self.walls.openings, self.clock.is_due());
        if awaits_breakthrough || (openings.has_outlets && is_due) {
            let passages = openings.passages(&mut self.device, &self.state, self.clock.outlets)?;
            if awaits_breakthrough && openings.has_broken_through(&passages, invader) {
                self.breakthrough_time = Some(self.time());
            }
            if is_due {
                self.clock.outlets = openings.outlets(&passages);
            }
        }
        if self.steadiness.is_some() && self.clock.is_due() {
            let (fields, Clock { time, steps, .. }) = (self.watched(), &self.clock);
            self.steadiness
                .iter_mut()
                .try_for_each(|it| it.observe(&mut self.device, self.mesh.launch, &fields, *time, *steps))?;
        }
        Ok(())
    }

    /// The fields that must settle.
    pub(super) fn watched(&self) -> Vec<Watched> {
        let (mesh, state, len) = (&self.mesh, &self.state, self.mesh.grid.len);
        let velocity =
            (0..mesh.grid.dim).map(|a| (mesh.component(state.velocity, a), mesh.aperture.part(a * len..(a + 1) * len)));
        let phase = self.physics.interface.map(|_| (Scale::Phase, vec![(state.phase, mesh.volume)]));
        let scalars = self.scalars.each.iter().map(|scalar| (Scale::Peak, vec![(scalar.values, mesh.volume)]));
        [(Scale::Peak, velocity.collect())].into_iter().chain(phase).chain(scalars).collect()
    }
}
