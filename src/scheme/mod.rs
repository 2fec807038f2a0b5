//! What a time step does: each scheme is a list of kernel calls. Everything here works in cell units.

mod band;
pub(crate) mod boundary;
mod capillary;
pub(crate) mod clock;
pub(crate) mod conservative;
pub(crate) mod cut_cells;
pub(crate) mod forecast;
mod legendre;
pub(crate) mod paper;
pub(crate) mod physics;
mod potential;
pub(crate) mod scalars;
pub(crate) mod stability;
pub(crate) mod state;
pub(crate) mod step;

use self::state::State;
use self::step::Step;
use crate::Result;
use crate::backend::{Device, Field};
use crate::linear::Poisson;

/// A time scheme.
pub(crate) trait Stepper: Send {
    /// Before the start, removes the divergence as if the cells had these masses, so that the heavy ones keep their speed.
    fn make_way(&self, device: &mut Device, state: &State, masses: &[f32]) -> Result<()>;
    /// Completes a state whose phase and velocity are given in the fluid, and makes the velocity free of divergence.
    fn start(&self, device: &mut Device, state: &State) -> Result<()>;
    fn step(&self, device: &mut Device, state: &mut State, step: &Step) -> Result<()>;
    /// Finds the ghosts of the phase and the potential anew, for a state that was saved with others.
    fn refresh(&self, _: &mut Device, _: &State) {}
    /// The velocity as the viscous stress sees it, at the centres of faces and with its ghosts. It lasts until the next step.
    fn stressed_velocity(&self, _: &mut Device, state: &State) -> Field {
        state.velocity
    }
    /// What it keeps from step to step beside the state: the last acceleration, and an earlier change of the phase.
    fn history(&self) -> [Option<Field>; 2] {
        [None; 2]
    }
    /// The iterative pressure solver, if there is one.
    fn poisson(&mut self) -> Option<&mut Poisson>;
}
