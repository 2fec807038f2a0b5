//! The momentum predictor: Adams-Bashforth 2, with the viscosity explicit or steadied by a Helmholtz solve.

use crate::Result;
use crate::backend::kernels::paper::{Complete, Predict, Push};
use crate::backend::{Device, Field};
use crate::case::Scheme;
use crate::grid::End;
use crate::linear::{Edge, Ends, Spectral, Transpose};
use crate::scheme::boundary::list::List;
use crate::scheme::boundary::openings::scaling;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::stability::MASS_FLUX_COURANT;
use crate::scheme::state::State;
use crate::scheme::step::Step;

pub(crate) struct Momentum {
    cells: CutCells,
    walls: Walls,
    physics: Physics,
    pub rate: Field,
    /// For each component; empty in the explicit scheme.
    helmholtz: Vec<Spectral>,
    /// Steadies the increment on high pressure faces, which lie past the last cell and so outside the solves.
    beyond: List,
}

impl Momentum {
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        walls: &Walls,
        outlet_faces: &[usize],
        transpose: Option<Transpose>,
        physics: &Physics,
    ) -> Result<Self> {
        let (grid, whole) = (cells.grid, cells.slab.whole);
        let solver =
            |axis: usize| {
                let mut ends = super::centred(&whole, |end| {
                    if matches!(end, End::Wall | End::Inlet) { Edge::Open } else { Edge::Closed }
                });
                if !whole.is_periodic(axis) && !whole.ends[axis].contains(&End::Outlet) {
                    ends[axis] = Ends::Faces;
                }
                Spectral::new(device, &cells.slab, transpose, ends)
            };
        let helmholtz =
            (0..grid.dim).filter(|_| physics.scheme == Scheme::SemiImplicit).map(solver).collect::<Result<_>>()?;
        let is_high = |face: &usize| grid.coordinates(face % grid.len)[face / grid.len] > 0;
        let high: Vec<usize> = outlet_faces.iter().copied().filter(is_high).collect();
        Ok(Self {
            beyond: scaling(device, cells, &high, 0.25)?,
            cells: *cells,
            walls: *walls,
            physics: *physics,
            rate: device.zeros(grid.dim * grid.len)?,
            helmholtz,
        })
    }

    /// Replaces the velocity by its prediction, and keeps the one before as the old one.
    pub fn predict(&self, device: &mut Device, state: &mut State, step: &Step, carry: f64) {
        let (CutCells { launch, aperture, .. }, physics) = (self.cells, &self.physics);
        let State { phase, potential, pressure, velocity, old_velocity: next, .. } = *state;
        let (densities, viscosities, harmonic) =
            (physics.densities(), physics.viscosities(), physics.harmonic_viscosity.into());
        // The paper penalises a prediction that has no pressure in it yet.
        let pushed = f64::from(!physics.published_walls);
        if !physics.published_walls {
            // Ghosts of the prediction would feed the last correction to the viscosity, which excites the pressure.
            self.walls.apply_slip(device, velocity);
        }
        device.run(
            launch,
            Predict {
                velocity,
                phase,
                potential,
                pressure,
                aperture,
                rate: self.rate,
                next,
                densities,
                viscosities,
                gravity: physics.gravity,
                body_force: physics.body_force,
                step: step.length,
                ratio: step.ratio,
                carry,
                pushed,
                diffusion: physics.mass_diffusion(),
                speed_limit: MASS_FLUX_COURANT / step.length,
                sharpness: physics.viscosity_sharpness(),
                harmonic,
                is_explicit: self.helmholtz.is_empty().into(),
            },
        );
        if !self.helmholtz.is_empty() {
            // The paper's ½ν₀, a quarter of the sum of both viscosities, is too small to steady the larger one.
            let steadying = physics.kinematic_viscosities()[1] * step.length;
            for (axis, solver) in self.helmholtz.iter().enumerate() {
                solver.solve(device, self.cells.component(next, axis), [1.0, steadying, 0.0]);
            }
            self.beyond.combine(device, next);
            let correction = self.cells.component(pressure, 1);
            device.run(launch.everywhere(), Complete { velocity, correction, aperture, next, carry: pushed * carry });
        }
        self.walls.penalise(device, next);
        self.walls.lag_slip(device, velocity);
        self.walls.apply_slip(device, next);
        if physics.published_walls {
            device.run(launch, Push { phase, pressure, aperture, next, densities, step: step.length, carry });
        }
        (state.velocity, state.old_velocity) = (next, velocity);
    }
}
