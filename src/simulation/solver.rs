//! The fields of one slab on its device, and the scheme that steps them.

use crate::backend::Device;
use crate::case::{Case, FreeEnergy, Scheme};
use crate::geometry::Geometry;
use crate::scheme::Stepper;
use crate::scheme::boundary::conditions::Conditions;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::clock::Clock;
use crate::scheme::conservative::Conservative;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::paper::Paper;
use crate::scheme::physics::Physics;
use crate::scheme::scalars::Scalars;
use crate::scheme::state::State;
use crate::scheme::step::Step;
use crate::{Error, Result};

/// What a time step needs. The other parts of a simulation borrow it to measure it or to save it.
pub(crate) struct Solver {
    pub device: Device,
    pub physics: Physics,
    pub cells: CutCells,
    pub walls: Walls,
    pub conditions: Option<Conditions>,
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
    conditions: Option<Conditions>,
    scalars: Scalars,
    outlet_faces: Vec<usize>,
}

impl Uploaded {
    pub fn new(device: &mut Device, case: &Case, geometry: &mut Geometry, physics: Physics) -> Result<Self> {
        let energy = physics.interface.map_or(FreeEnergy::Quartic, |interface| interface.energy);
        let cells = CutCells::new(device, geometry, energy)?;
        geometry.drags = Vec::new();
        let mut walls = Walls::new(device, &cells, geometry, &physics)?;
        let conditions = Conditions::new(device, &cells, &geometry.timed, &mut walls, physics.units)?;
        let scalars = Scalars::new(device, case, geometry, &cells, &physics)?;
        Ok(Self { cells, physics, walls, conditions, scalars, outlet_faces: geometry.openings.outlet_faces.clone() })
    }

    /// From the starting phase, and each component of the velocity in the user's units with its `Setup::masses`. It takes
    /// the device once nothing more can fail.
    pub fn start(
        self,
        device: &mut Device,
        clock: Clock,
        phase: Vec<f32>,
        (velocity, masses): (Vec<Vec<f32>>, Vec<f32>),
    ) -> Result<Solver> {
        let Self { cells, physics, walls, conditions, scalars, outlet_faces } = self;
        let state = State::new(device, &cells.grid, &physics)?;
        device.write(state.phase, &phase);
        drop(phase);
        for (axis, values) in velocity.into_iter().enumerate() {
            let values: Vec<f64> = values.into_iter().map(|u| f64::from(u) / physics.units.speed).collect();
            device.write(cells.component(state.velocity, axis), &values);
        }
        cells.exchange_vector(device, state.velocity);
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
        Ok(Solver { device: std::mem::take(device), physics, cells, walls, conditions, state, scalars, scheme, clock })
    }
}

impl Solver {
    pub fn take_step(&mut self, step: &Step) -> Result<()> {
        for (key, force) in [("gravity", step.forces.gravity), ("body_force", step.forces.body_force)] {
            if !force.iter().all(|component| component.is_finite()) {
                return Err(Error::Run(format!(
                    "`domain.{key}` must be finite, but is not when t = {}",
                    step.times[1]
                )));
            }
        }
        self.conditions.iter_mut().try_for_each(|conditions| conditions.set(&mut self.device, step.times))?;
        self.scheme.step(&mut self.device, &mut self.state, step)?;
        self.scalars.advance(&mut self.device, &self.state, step);
        Ok(())
    }
}
