//! What follows from a new phase in every scheme: its ghosts, its halo and its chemical potential.

use super::boundary::walls::Walls;
use super::cut_cells::CutCells;
use super::physics::Interface;
use super::state::State;
use crate::backend::Device;
use crate::backend::kernels::phase::{self, Commit};
use crate::backend::kernels::thin;

#[derive(Clone, Copy)]
pub(crate) struct Potential {
    pub cells: CutCells,
    pub walls: Walls,
    pub interface: Interface,
}

impl Potential {
    /// For a phase that is known in real cells. Leaves no change behind.
    pub fn start(&self, device: &mut Device, state: &State) {
        self.cells.exchange_scalar(device, state.phase);
        self.walls.remember(device, state, 0.0);
        self.complete(device, state);
    }

    /// Finds the ghosts and the potential of the phase as it is. The potential must be zero beforehand.
    pub fn complete(&self, device: &mut Device, state: &State) {
        let no_change = state.potential;
        self.commit(device, &State { change: no_change, ..*state }, 0.0);
    }

    /// Adds the change, which is known in real cells and brings the phase to this time into the step.
    pub fn commit(&self, device: &mut Device, &State { phase, change, potential, .. }: &State, elapsed: f64) {
        let (CutCells { launch, volume, .. }, interface) = (self.cells, self.interface);
        self.walls.fetch_phase(device, phase);
        self.walls.apply_contact_angle(device, None, phase, change, elapsed);
        device.run(launch, Commit { change, phase });
        let gradient = interface.gradient();
        if interface.is_thin {
            device.run(launch, thin::Potential { phase, volume, potential, gradient, lattice: interface.lattice() });
        } else {
            device.run(launch, phase::Potential { phase, volume, potential, bulk: interface.bulk(), gradient });
        }
        self.walls.fill_linked(device, potential);
        self.cells.exchange_scalar(device, potential);
    }

    /// Commits the last change of a step of this length.
    pub fn finish(&self, device: &mut Device, state: &State, step: f64) {
        self.commit(device, state, step);
        self.walls.remember(device, state, step);
    }
}
