//! The force of the fluids on each solid: pressure, viscous stress and surface tension.

use crate::Result;
use crate::backend::kernels::flow::trace_share;
use crate::backend::kernels::measure::Traction;
use crate::backend::{Device, Field, Launch, Table};
use crate::case::Scheme;
use crate::geometry::Geometry;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::state::State;

const SIDES_AT_ONCE: usize = 1 << 17;

/// An uploaded `geometry::Staircase`.
pub(crate) struct Forces {
    launch: Launch,
    sides: Table,
    drags: Field,
    tractions: Field,
    slots: Vec<u32>,
    weights: Vec<f64>,
    /// What the pressure's level adds, in cell units.
    constants: Vec<f64>,
}

impl Forces {
    pub fn new(device: &mut Device, cells: &CutCells, geometry: &Geometry, physics: &Physics) -> Result<Self> {
        let (staircase, level) = (&geometry.staircase, geometry.openings.pressure_level / physics.units.pressure());
        Ok(Self {
            launch: cells.launch.items(staircase.slots.len()),
            sides: device.table(&staircase.sides)?,
            drags: device.upload(&staircase.drags)?,
            tractions: device.zeros(staircase.slots.len())?,
            slots: staircase.slots.clone(),
            weights: staircase.weights.clone(),
            constants: staircase.areas.iter().map(|area| area * level).collect(),
        })
    }

    /// Three components for each solid, in cell units.
    pub fn measure(
        &self,
        device: &mut Device,
        &State { velocity, phase, pressure, .. }: &State,
        physics: &Physics,
    ) -> Result<Vec<f64>> {
        let (&Self { launch, sides, drags, tractions, .. }, mut forces) = (self, self.constants.clone());
        if !self.slots.is_empty() {
            let (bulk, gradient) = physics.interface.map_or((0.0, 0.0), |i| (i.bulk(), i.gradient()));
            let (viscosities, harmonic) = (physics.viscosities(), physics.harmonic_viscosity.into());
            device.run(
                launch,
                Traction {
                    sides,
                    velocity,
                    phase,
                    pressure,
                    drags,
                    tractions,
                    viscosities,
                    sharpness: physics.viscosity_sharpness(),
                    bulk,
                    gradient,
                    lattice: physics.lattice(),
                    harmonic,
                    trace: f64::from(physics.scheme == Scheme::Conservative)
                        * trace_share(physics.dim, launch.grid.is_round),
                },
            );
            for (first, slots) in (0..).step_by(SIDES_AT_ONCE).zip(self.slots.chunks(SIDES_AT_ONCE)) {
                let mut values = device.read(tractions, first..first + slots.len())?;
                values.iter_mut().zip(self.weights.iter().skip(first)).for_each(|(value, weight)| *value *= weight);
                slots.iter().zip(values).for_each(|(&slot, value)| forces[slot as usize] += value);
            }
        }
        let parts = device.comm.all_gather(forces)?;
        Ok((0..self.constants.len()).map(|slot| parts.iter().map(|part| part[slot]).sum()).collect())
    }
}
