//! The fields of a run, on the device.

use super::physics::Physics;
use crate::Result;
use crate::backend::{Device, Field};
use crate::case::Scheme;
use crate::grid::Grid;

#[derive(Clone, Copy)]
pub(crate) struct State {
    /// `phase` and then `potential`, for a kernel that is short of bindings.
    pub profile: Field,
    /// With `preserve_volume`, a second field follows: how near each cell is to an interface.
    pub phase: Field,
    /// How much the phase changed in the last step.
    pub change: Field,
    pub potential: Field,
    pub velocity: Field,
    pub old_velocity: Field,
    /// In the paper's schemes, a second field follows: the potential of the last correction.
    pub pressure: Field,
}

impl State {
    pub fn new(device: &mut Device, grid: &Grid, physics: &Physics) -> Result<Self> {
        let [phase, change, potential, velocity, old_velocity, pressure] =
            Self::fields(physics).map(|fields| fields * grid.len);
        let profile = device.zeros(phase + potential)?;
        Ok(Self {
            profile,
            phase: profile.part(0..phase),
            change: device.zeros(change)?,
            potential: profile.part(phase..profile.len),
            velocity: device.zeros(velocity)?,
            old_velocity: device.zeros(old_velocity)?,
            pressure: device.zeros(pressure)?,
        })
    }

    /// The scalar fields in each member.
    pub fn fields(physics: &Physics) -> [usize; 6] {
        let (has_nearness, is_paper) = (physics.preserves_volume(), physics.scheme != Scheme::Conservative);
        [1 + usize::from(has_nearness), 1, 1, physics.dim, physics.dim, 1 + usize::from(is_paper)]
    }
}

/// Three scalar fields each, which the parts of a step use in turn, each under its own names. Nothing in them outlives
/// its part.
pub(crate) type Scratch = [Field; 3];

pub(crate) const SCRATCH_FIELDS: usize = 9;

/// The fields that follow the last three. With those, it holds the viscosity at centres and on edges.
pub(crate) fn extra_scratch_fields(physics: &Physics) -> usize {
    usize::from(physics.has_edge_viscosity() && physics.dim == 3)
}

pub(crate) fn scratch(device: &mut Device, grid: &Grid, extra: usize) -> Result<Scratch> {
    Ok([device.zeros(3 * grid.len)?, device.zeros(3 * grid.len)?, device.zeros((3 + extra) * grid.len)?])
}
