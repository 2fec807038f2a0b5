//! Moves the velocities of cut faces between the centres, where momentum has them, and the centroids of their open
//! parts, where a velocity times the aperture is the flow. Without it the walls are only first order.
//!
//! The state holds them at the centroids, so that the projection and the phase's transport need no correction.

use super::list::List;
use crate::Result;
use crate::backend::kernels::walls::Shift;
use crate::backend::{Device, Field};
use crate::geometry::Stencils;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::state::State;

#[derive(Clone, Copy)]
pub(crate) struct Centroids {
    list: List,
    /// What was last added to each of the state's two velocities, which swap their fields at every step.
    shifts: [Field; 2],
    /// Whether any slab has a cut face.
    exist: bool,
}

impl Centroids {
    pub fn new(device: &mut Device, cells: &CutCells, stencils: &Stencils<()>) -> Result<Self> {
        let count = stencils.targets.len();
        let list = List { data: device.zeros(count)?, ..List::new(device, cells, stencils, &[])? };
        Ok(Self {
            list,
            shifts: [device.zeros(count)?, device.zeros(count)?],
            exist: device.comm.sum(count as f64)? > 0.0,
        })
    }

    /// Works out the shifts of the state's velocity, which is at the centres.
    pub fn measure(&self, device: &mut Device, state: &State) {
        self.list.sample(device, state.velocity, self.shifts_of(state, state.velocity));
    }

    /// Moves one of the state's velocities to the centroids, if `sign` is 1, or back if it is −1. Leaves the halo.
    pub fn shift(&self, device: &mut Device, state: &State, values: Field, sign: f64) {
        device.run(
            self.list.launch,
            Shift { table: self.list.table, shifts: self.shifts_of(state, values), values, sign },
        );
    }

    /// Moves the state's velocity to the centroids, and fills its halo again.
    pub fn restore(&self, device: &mut Device, state: &State, cells: &CutCells) {
        if self.exist {
            self.shift(device, state, state.velocity, 1.0);
            cells.exchange_vector(device, state.velocity);
        }
    }

    /// Moves a copy of the state's velocity back to the centres.
    pub fn centre_copy(&self, device: &mut Device, state: &State, values: Field) {
        let shifts = self.shifts_of(state, state.velocity);
        device.run(self.list.launch, Shift { table: self.list.table, shifts, values, sign: -1.0 });
    }

    pub fn shifts_of(&self, state: &State, velocity: Field) -> Field {
        self.shifts[usize::from(velocity == state.velocity.max(state.old_velocity))]
    }
}
