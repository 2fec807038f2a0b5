//! The default scheme: conservative fluxes through cut cells, implicit viscosity and the true density in the projection.

mod momentum;
pub(super) mod phase;
mod pressure;

use self::momentum::Momentum;
use self::phase::Phase;
use self::pressure::Pressure;
use super::Stepper;
use super::boundary::walls::Walls;
use super::cut_cells::CutCells;
use super::physics::Physics;
use super::potential::Potential;
use super::state::{State, extra_scratch_fields, scratch};
use super::step::Step;
use crate::Result;
use crate::backend::{Device, Field};
use crate::linear::Poisson;

pub(crate) struct Conservative {
    phase: Option<(Phase, Potential)>,
    momentum: Momentum,
    pressure: Pressure,
    walls: Walls,
    flow: bool,
}

impl Conservative {
    pub fn new(device: &mut Device, cells: &CutCells, walls: &Walls, physics: &Physics) -> Result<Self> {
        let scratch = scratch(device, &cells.grid, extra_scratch_fields(physics))?;
        let potential = physics.interface.map(|interface| Potential { cells: *cells, walls: *walls, interface });
        let phase = potential.map(|potential| Phase::new(device, potential, scratch)).transpose()?;
        Ok(Self {
            momentum: Momentum::new(cells, walls, physics, scratch, phase.as_ref().map(|phase| phase.band)),
            phase: phase.zip(potential),
            pressure: Pressure::new(device, cells, &walls.openings, physics, scratch)?,
            walls: *walls,
            flow: physics.flow,
        })
    }

    /// Makes the starting velocity free of divergence, with the flow of the inlets.
    fn project_first(&self, device: &mut Device, state: &State) -> Result<()> {
        if self.walls.openings.exist() {
            self.walls.lag_slip(device, state.velocity);
            self.walls.apply_slip(device, state.velocity);
        }
        self.pressure.project(device, state.velocity, state.pressure, 0.0)
    }
}

impl Stepper for Conservative {
    fn make_way(&self, device: &mut Device, state: &State, masses: &[f32]) -> Result<()> {
        self.pressure.weigh(device, masses);
        self.project_first(device, state)
    }

    /// Also finds the pressure that goes with the forces at the start.
    fn start(&self, device: &mut Device, state: &State) -> Result<()> {
        if let Some((phase, potential)) = &self.phase {
            potential.start(device, state);
            phase.start(device, state);
        }
        self.walls.openings.pressures.combine(device, state.pressure);
        // There is no old velocity yet, so its field is free.
        let acceleration = state.old_velocity;
        self.momentum.accelerate_from_rest(device, state, acceleration);
        self.walls.openings.clear_inlets.combine(device, acceleration);
        self.walls.openings.set_plates(device, state.phase, acceleration);
        self.pressure.update(device, state.phase, false);
        // The second pass takes up what the tolerance left of a large hydrostatic pressure.
        for _ in 0..2 {
            self.pressure.project(device, acceleration, state.pressure, 1.0)?;
        }
        self.project_first(device, state)
    }

    fn step(&self, device: &mut Device, state: &mut State, step: &Step) -> Result<()> {
        if !self.flow {
            state.old_velocity = state.velocity;
        }
        if let Some((phase, potential)) = &self.phase {
            phase.advance(device, state, step);
            self.walls.turn(device, 1.0);
            potential.finish(device, state, step.length);
        }
        if self.flow {
            self.momentum.predict(device, state, step);
            self.pressure.update(device, state.phase, true);
            self.walls.openings.press(device, state.velocity, self.pressure.poisson.work.conductance, step.inertia());
            self.pressure.follow(device, state.velocity, state.pressure, step)?;
        }
        Ok(())
    }

    fn refresh(&self, device: &mut Device, state: &State) {
        if let Some((_, potential)) = &self.phase {
            device.write(state.potential, &vec![0_f32; state.potential.len]);
            potential.complete(device, state);
        }
    }

    fn stressed_velocity(&self, device: &mut Device, state: &State) -> Field {
        self.momentum.centred_copy(device, state)
    }

    fn poisson(&mut self) -> Option<&mut Poisson> {
        Some(&mut self.pressure.poisson)
    }
}
