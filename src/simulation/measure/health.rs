//! The check after each batch of steps: for blow-up, missed solves and lost volume. It is the batch's one readback.

use std::f64::consts::LN_2;

use super::fields::Quantity;
use crate::backend::kernels::measure::{Health, HealthResults};
use crate::backend::registers::{HALTED, MOST_ITERATIONS, RESULTS, Registers, SOLVES, WORST_MISS};
use crate::backend::{PerFluid, Results};
use crate::case::{Case, InitialPhase};
use crate::parallel::Communicator;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::scalars::GREATEST_VALUE;
use crate::scheme::state::State;
use crate::scheme::step::Step;
use crate::simulation::solver::Solver;
use crate::simulation::warnings::Warnings;
use crate::{Error, Result};

/// A flow that crosses this many cells in a step has blown up, though its numbers may still be finite.
const RUNAWAY_COURANT: f64 = 1e4;
/// A slow single-phase flow may do that, so it must also be this many times faster than the case's typical speed.
const RUNAWAY_SPEED: f64 = 1e6;
/// C belongs within ±1. It has blown up at this many times that, or times its largest size at the start.
const RUNAWAY_PHASE: f64 = 10.0;
/// Of the volume inside C = 0 from the conserved one, before the user is told.
const GREATEST_DRIFT: f64 = 0.05;

pub(crate) struct HealthCheck {
    /// The largest size of C at the start, and at least 1.
    first_peak: f64,
    /// How much more than the conserved liquid lay inside C = 0 at the start, in cells.
    first_surplus: Option<f64>,
    /// Whether C = 0 need not enclose the liquid, as in a phase separation.
    may_be_mixed: bool,
    /// The most that a pressure solve took in the last batch of steps.
    pressure_iterations: f64,
    /// The most iterations and the worst miss of the batch under way, as far as the host has seen.
    pressure_tally: [f64; 2],
    blown_up: Option<Quantity>,
}

impl HealthCheck {
    pub fn new(case: &Case, first_phase: &[f32], comm: &mut Communicator) -> Result<Self> {
        let is_classic = case.two_phase.as_ref().is_some_and(|two_phase| !two_phase.preserve_volume);
        Ok(Self {
            first_peak: comm.max(first_phase.iter().fold(1.0, |most: f32, c| most.max(c.abs())).into())?,
            first_surplus: None,
            may_be_mixed: is_classic && matches!(case.initial.phase, InitialPhase::Formula(_) | InitialPhase::File(_)),
            pressure_iterations: 0.0,
            pressure_tally: [0.0; 2],
            blown_up: None,
        })
    }

    /// The field that made the last check fail.
    pub fn blown_up(&self) -> Option<Quantity> {
        self.blown_up
    }

    pub fn pressure_iterations(&self) -> f64 {
        self.pressure_iterations
    }

    /// For [`Self::restore`].
    pub fn pressure_counts(&self) -> (f64, [f64; 2]) {
        (self.pressure_iterations, self.pressure_tally)
    }

    pub fn restore(&mut self, pressure_iterations: f64, pressure_tally: [f64; 2]) {
        (self.pressure_iterations, self.pressure_tally) = (pressure_iterations, pressure_tally);
    }

    /// Checks the fields and the solves after a batch of steps, each given with the state that it started from. Adapts
    /// the step when that is due.
    pub fn check(&mut self, solver: &mut Solver, batch: &[(State, Step)], warnings: &mut Warnings) -> Result<()> {
        let registers = self.measure(solver, batch)?;
        solver.device.clear_registers();
        let found = HealthResults::read(&registers[RESULTS..]);
        self.check_fields(solver, &found)?;

        for (seen, register) in self.pressure_tally.iter_mut().zip([MOST_ITERATIONS, WORST_MISS]) {
            *seen = seen.max(registers[register]);
        }
        let [most_iterations, worst_miss] = self.pressure_tally;
        self.pressure_iterations = most_iterations;
        if worst_miss > 1.001 {
            warnings.add_once("a pressure solve stopped short of `solver.tolerance`", || {
                format!(", by a factor of {worst_miss:.1}, near step {}", solver.clock.steps)
            });
        }
        self.check_volume(solver, &found, warnings);
        if solver.clock.is_due() {
            solver.clock.interface_speed = (found.interface_motion / found.interface_mass.max(1.0)).sqrt();
            solver.clock.feel(found.motion, found.variation);
            solver.clock.observe(found.squared_speed.sqrt());
            if let Some(poisson) = solver.scheme.poisson() {
                poisson.learn(&solver.device, self.pressure_tally);
            }
            self.pressure_tally = [0.0; 2];
        }
        Ok(())
    }

    fn measure(&self, solver: &mut Solver, batch: &[(State, Step)]) -> Result<Registers> {
        let (CutCells { launch, aperture, volume, .. }, State { velocity, old_velocity, phase, .. }) =
            (solver.cells, solver.state);
        let sharpness = solver.physics.interface.map_or(1.0, |interface| interface.sharpness());
        let PerFluid { liquid, ambient } = solver.physics.densities();
        let atwood = (liquid - ambient) / (liquid + ambient);
        let (greatest_phase, greatest_speed) = (RUNAWAY_PHASE * self.first_peak, GREATEST_VALUE);
        let health = Health {
            velocity,
            old_velocity,
            phase,
            aperture,
            volume,
            sharpness,
            atwood,
            greatest_phase,
            greatest_speed,
        };
        solver.device.run(launch, health);
        let registers = solver.device.registers()?;
        let Some(poisson) = solver.scheme.poisson().filter(|_| registers[HALTED] > 0.0) else { return Ok(registers) };

        // A GPU's solve ran out of iterations, and the GPU has skipped every kernel since. A step has one solve, so the
        // count of solves names that step. It is sent again: the kernels before the solve are skipped once more, the
        // solve goes on from where it was, and the rest of the batch follows.
        poisson.set_budget(&solver.device, None);
        let undone = &batch[registers[SOLVES] as usize..];
        solver.state = undone[0].0;
        undone.iter().try_for_each(|(_, step)| solver.take_step(step))?;
        self.measure(solver, batch)
    }

    fn check_fields(&mut self, solver: &mut Solver, found: &HealthResults) -> Result<()> {
        let (Solver { physics, clock, scalars, device, .. }, speed) = (solver, found.squared_speed.sqrt());
        let courant = speed * clock.last_step() / physics.units.time();
        let is_runaway = courant > RUNAWAY_COURANT && (physics.interface.is_some() || speed > RUNAWAY_SPEED);
        self.blown_up = if found.bad_phases > 0.0 {
            Some(Quantity::Phase)
        } else if found.bad_velocities > 0.0 || is_runaway {
            Some(Quantity::Velocity(0))
        } else {
            scalars.blown_up(device)?.map(Quantity::Scalar)
        };
        let Some(field) = self.blown_up else { return Ok(()) };
        Err(Error::Run(format!(
            "the {} blew up by step {}, at time {:.6e}. Try a `time.step` below {:.2e}, or more cells",
            field.label(|n| &scalars.each[n].name),
            clock.steps,
            clock.time,
            0.5 * clock.last_step()
        )))
    }

    /// Warns once if the volume inside C = 0 has drifted from the conserved one, by a fraction of the lesser fluid.
    /// A curved interface has some surplus from the start, which does not count.
    fn check_volume(&mut self, solver: &Solver, found: &HealthResults, warnings: &mut Warnings) {
        let HealthResults { liquid, ambient, surplus, .. } = *found;
        let drift = surplus - *self.first_surplus.get_or_insert(surplus);
        let Some(interface) = solver.physics.interface.filter(|_| !self.may_be_mixed) else { return };
        // An interface that lies on an open face has the tail on one side only.
        let cut_off = 0.5 * LN_2 * interface.width() * solver.walls.openings.area;
        let (fluid, volume, drift) =
            if liquid <= ambient { ("liquid", liquid, drift) } else { ("ambient", ambient, -drift) };
        if drift.abs() > GREATEST_DRIFT * volume.max(1.0) + cut_off {
            warnings.add_once("the volume of", || {
                format!(
                    " {fluid} within the interface, C = 0, has {} by over {:.0}% from the conserved one, by step {}. \
                     Its drops or films are too small for the grid: use more cells{}",
                    if drift < 0.0 { "fallen" } else { "risen" },
                    100.0 * GREATEST_DRIFT,
                    solver.clock.steps,
                    if interface.preserve_volume { "" } else { ", or `interface.preserve_volume`" }
                )
            });
        }
    }
}
