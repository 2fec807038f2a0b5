//! The split projection of Dodd and Ferrante (2014), written for the step's change of pressure.
//!
//! The predictor adds (1 − ρ₀/ρ) times the last correction, where ρ₀ is the smaller density. Here ∇²s = ∇·(Au) gives the
//! new one. To this equation a solid is a fluid of endless density, so nothing seeps through it at a steady pressure.

use crate::Result;
use crate::backend::Device;
use crate::backend::kernels::flow::Divergence;
use crate::backend::kernels::paper::{Inflow, Project};
use crate::backend::registers::ENERGY;
use crate::case::PressureSolver;
use crate::grid::{End, Site, moved};
use crate::linear::{Edge, Leniency, Poisson, Spectral, Transpose, Workspace};
use crate::scheme::boundary::openings::Openings;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::state::State;
use crate::scheme::step::Step;

/// In the denser fluid the pressure rings, with a period of 2π √(ρ/ρ₀) steps. This is twice its damping ratio.
const DAMPING: f64 = 0.2;

enum Solver {
    Spectral(Spectral),
    Multigrid(Box<Poisson>),
}

pub(crate) struct Pressure {
    cells: CutCells,
    openings: Openings,
    physics: Physics,
    solver: Solver,
}

impl Pressure {
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        openings: &Openings,
        physics: &Physics,
        state: &State,
        transpose: Option<Transpose>,
    ) -> Result<Self> {
        let grid = cells.grid;
        let solver = if physics.pressure == PressureSolver::Multigrid {
            let (mut unknowns, mut faces) = (vec![0.0; grid.len], vec![0u8; grid.dim * grid.len]);
            grid.span(0, 0).for_each(|at| unknowns[grid.index(at)] = 1.0);
            grid.inner_faces().for_each(|face| faces[face] = 1);
            for (axis, side) in
                (0..2 * grid.dim).map(|n| (n / 2, n % 2)).filter(|&(axis, side)| grid.ends[axis][side] == End::Outlet)
            {
                grid.layer(axis, side)
                    .for_each(|at| faces[grid.entry(Site::Face(axis), moved(at, axis, side as isize))] = 2);
            }
            let (owned, conductance) = (device.fractions(&unknowns)?, device.upload(&faces)?);
            let mut field = || device.zeros(grid.len);
            let work = Workspace {
                conductance,
                solution: cells.component(state.pressure, 1),
                inverse: field()?,
                residual: field()?,
                smoothed: field()?,
                direction: field()?,
                spare: field()?,
            };
            let poisson = Poisson::new(device, &cells.slab, cells.launch.everywhere(), owned, work)?;
            poisson.update(device);
            Solver::Multigrid(Box::new(poisson))
        } else {
            Solver::Spectral(Spectral::new(
                device,
                &cells.slab,
                transpose,
                super::centred(&cells.slab.whole, |end| if end == End::Outlet { Edge::Open } else { Edge::Closed }),
            )?)
        };
        Ok(Self { cells: *cells, openings: *openings, physics: *physics, solver })
    }

    /// The factor of the last correction in this step's guess at it.
    pub fn carry(&self, step: &Step) -> f64 {
        // In cell units the larger density is 1.
        (1.0 - DAMPING * self.least_density().sqrt()) * step.ratio * step.ratio
    }

    fn least_density(&self) -> f64 {
        self.physics.liquid.density.min(self.physics.ambient.density)
    }

    /// Removes the divergence of the velocity. `rate` is one over the step, or 0 to leave the pressure alone.
    pub fn project(&self, device: &mut Device, &State { velocity, pressure, .. }: &State, rate: f64) -> Result<()> {
        let (CutCells { launch, aperture, .. }, correction) = (self.cells, self.cells.component(pressure, 1));
        match &self.solver {
            Solver::Spectral(spectral) => {
                device.run(launch.everywhere(), Inflow { velocity, aperture, inflow: correction });
                spectral.solve(device, correction, [0.0, 1.0, 0.0]);
            }
            Solver::Multigrid(poisson) => {
                let Workspace { inverse, solution, residual, smoothed, .. } = poisson.work;
                let (weight, tolerance, noise) =
                    (poisson.first_weight(), self.physics.tolerance, device.precision.epsilon());
                device.run(
                    launch.everywhere().results(ENERGY),
                    Divergence { velocity, aperture, inverse, residual, solution, smoothed, weight, tolerance, noise },
                );
                poisson.solve(device, Leniency::default())?;
            }
        }
        self.cells.exchange_scalar(device, correction);
        self.openings.corrections.combine(device, correction);
        let (pressure_weight, everywhere) = (self.least_density() * rate, self.physics.published_walls.into());
        device.run(launch, Project { aperture, velocity, pressure, pressure_weight, everywhere });
        self.openings.pressures.combine(device, pressure);
        self.cells.exchange_vector(device, velocity);
        Ok(())
    }

    pub fn poisson(&mut self) -> Option<&mut Poisson> {
        if let Solver::Multigrid(poisson) = &mut self.solver { Some(poisson) } else { None }
    }
}
