//! Time schemes, and the [`Simulation`] that drives one. Everything here works in cell units.

mod advice;
mod cap;
mod centroids;
mod clock;
mod conservative;
mod crew;
mod diagnostics;
mod draw;
mod fields;
mod forces;
mod imbibition;
mod initial;
mod legendre;
mod list;
mod memory;
mod mesh;
mod momentum;
mod openings;
mod phase;
mod physics;
mod plan;
mod potential;
mod pressure;
mod saved;
mod scalars;
pub(crate) mod self_test;
mod simulation;
mod sites;
mod split;
mod state;
mod steady;
#[cfg(test)]
mod tests;
mod walls;
mod watch;

pub(crate) use crew::{first_device, serve};
pub(crate) use draw::Shot;
pub use fields::Quantity;
pub(crate) use memory::{installed as installed_memory, largest_cube};
pub(crate) use plan::Plan;
pub(crate) use saved::{Host, Part, SAVED_HALO};
pub use simulation::{Options, Simulation};
pub(crate) use sites::Place;

use crate::Result;
use crate::backend::{Device, Field};
use crate::linear::Poisson;

/// A time scheme.
trait Stepper: Send {
    /// Completes a state whose phase and velocity are given in the fluid, and makes the velocity free of divergence.
    fn start(&self, device: &mut Device, state: &state::State) -> Result<()>;
    fn step(&self, device: &mut Device, state: &mut state::State, step: &clock::Step) -> Result<()>;
    /// Finds the ghosts of the phase and the potential anew, for a state that was saved with others.
    fn refresh(&self, _: &mut Device, _: &state::State) {}
    /// The velocity as the viscous stress sees it, at the centres of faces and with its ghosts. It lasts until the next step.
    fn stressed_velocity(&self, _: &mut Device, state: &state::State) -> Field {
        state.velocity
    }
    /// What it keeps from step to step beside the state: the last acceleration, and an earlier change of the phase.
    fn history(&self) -> [Option<Field>; 2] {
        [None; 2]
    }
    /// The iterative pressure solver, if there is one.
    fn poisson(&mut self) -> Option<&mut Poisson>;
}
