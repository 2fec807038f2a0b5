//! The fields of one slab on its device, and the scheme that steps them.

use super::setup::memory;
use crate::Result;
use crate::backend::Device;
use crate::case::{Case, FreeEnergy, Scheme};
use crate::geometry::Geometry;
use crate::scheme::Stepper;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::clock::Clock;
use crate::scheme::conservative::Conservative;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::paper::Paper;
use crate::scheme::physics::Physics;
use crate::scheme::scalars::Scalars;
use crate::scheme::state::State;
use crate::scheme::step::Step;

/// What a time step needs. The other parts of a simulation borrow it to measure it or to save it.
pub(crate) struct Solver {
    pub device: Device,
    pub physics: Physics,
    pub cells: CutCells,
    pub walls: Walls,
    pub state: State,
    pub scalars: Scalars,
    pub scheme: Box<dyn Stepper>,
    pub clock: Clock,
}

/// The first half of a [`Solver`]: all that it takes from the geometry, which can then be freed before the fields are made.
pub(crate) struct Uploaded {
    pub cells: CutCells,
    physics: Physics,
    walls: Walls,
    scalars: Scalars,
    outlet_faces: Vec<usize>,
}

impl Uploaded {
    pub fn new(device: &mut Device, case: &Case, geometry: &Geometry, physics: Physics) -> Result<Self> {
        let energy = physics.interface.map_or(FreeEnergy::Quartic, |interface| interface.energy);
        let cells = CutCells::new(device, geometry, energy)?;
        let walls = Walls::new(device, &cells, geometry, &physics)?;
        let scalars = Scalars::new(device, case, geometry, &cells, &physics)?;
        Ok(Self { cells, physics, walls, scalars, outlet_faces: geometry.openings.outlet_faces.clone() })
    }

    /// From the starting phase, and each component of the velocity in the user's units with its `Setup::masses`. It takes the device once
    /// nothing more can fail.
    pub fn start(
        self,
        device: &mut Device,
        clock: Clock,
        phase: Vec<f32>,
        (velocity, masses): (Vec<Vec<f32>>, Vec<f32>),
    ) -> Result<Solver> {
        let Self { cells, physics, walls, scalars, outlet_faces } = self;
        let state = State::new(device, &cells.grid, &physics)?;
        device.write(state.phase, &phase);
        drop(phase);
        for (axis, values) in velocity.into_iter().enumerate() {
            let values: Vec<f64> = values.into_iter().map(|u| f64::from(u) / physics.units.speed).collect();
            device.write(cells.component(state.velocity, axis), &values);
        }
        cells.exchange_vector(device, state.velocity);
        memory::release();
        let scheme: Box<dyn Stepper> = match physics.scheme {
            Scheme::Conservative => Box::new(Conservative::new(device, &cells, &walls, &physics)?),
            Scheme::Explicit | Scheme::SemiImplicit => {
                Box::new(Paper::new(device, &cells, &walls, &outlet_faces, &physics, &state)?)
            }
        };
        if !masses.is_empty() {
            scheme.make_way(device, &state, &masses)?;
        }
        scheme.start(device, &state)?;
        Ok(Solver { device: std::mem::take(device), physics, cells, walls, state, scalars, scheme, clock })
    }
}

impl Solver {
    pub fn take_step(&mut self, step: &Step) -> Result<()> {
        self.scheme.step(&mut self.device, &mut self.state, step)?;
        self.scalars.advance(&mut self.device, &self.state, step);
        Ok(())
    }
}
