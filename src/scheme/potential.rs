//! What follows from a new phase in every scheme: its ghosts, its halo and its chemical potential.

use super::mesh::Mesh;
use super::physics::Interface;
use super::state::State;
use super::walls::Walls;
use crate::backend::Device;
use crate::backend::kernels::phase::{self, Commit};
use crate::backend::kernels::thin;

#[derive(Clone, Copy)]
pub(super) struct Potential {
    pub mesh: Mesh,
    pub walls: Walls,
    pub interface: Interface,
}

impl Potential {
    /// For a phase that is known in real cells. Leaves no change behind.
    pub fn start(&self, device: &mut Device, state: &State) {
        self.mesh.exchange_scalar(device, state.phase);
        self.walls.remember(device, state, 0.0);
        self.complete(device, state);
    }

    /// The potential must be zero, so that it can stand for the increment.
    pub fn complete(&self, device: &mut Device, state: &State) {
        self.commit(device, &State { change: state.potential, ..*state }, 0.0);
    }

    /// Adds the change, which is known in real cells and brings the phase to this time into the step.
    pub fn commit(&self, device: &mut Device, &State { phase, change, potential, .. }: &State, elapsed: f64) {
        let (Mesh { launch, volume, open, .. }, interface) = (self.mesh, self.interface);
        self.walls.fetch_phase(device, phase);
        self.walls.apply_contact_angle(device, open, phase, change, elapsed);
        device.run(launch, Commit { change, phase });
        let gradient = interface.gradient();
        if interface.is_thin {
            device.run(launch, thin::Potential { phase, volume, potential, gradient, lattice: interface.lattice() });
        } else {
            device.run(launch, phase::Potential { phase, volume, potential, bulk: interface.bulk(), gradient });
        }
        self.walls.share(device, potential);
    }

    /// Commits the last change of a step of this length.
    pub fn finish(&self, device: &mut Device, state: &State, step: f64) {
        self.commit(device, state, step);
        self.walls.remember(device, state, step);
    }
}
