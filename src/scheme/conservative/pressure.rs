//! The incremental projection, with the true density and the faces' apertures.

use crate::Result;
use crate::backend::kernels::flow::{Conductance, Correct, Divergence};
use crate::backend::registers::ENERGY;
use crate::backend::{Device, Field};
use crate::linear::{Leniency, Poisson, Workspace};
use crate::scheme::boundary::openings::Openings;
use crate::scheme::capillary;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::state::Scratch;
use crate::scheme::step::Step;

/// Over the longest path through the box, a divergence may add up to this times `solver.tolerance` of the flow.
const NOISE: f64 = 0.05;
/// What a step's solve may leave, in units of `solver.tolerance`. The next step takes it up, so it never adds up.
const LOOSE: Leniency = Leniency { tolerance: 10.0, most_left: 200.0 };
/// Open faces and scalars show a divergence at once, and in narrow gaps the first iteration underrates the correction.
const TIGHT: Leniency = Leniency { tolerance: 0.4, most_left: 8.0 };
/// Taking it up is stable for well under a quarter.
const MOST_LEFT: f64 = 0.1;

pub(crate) struct Pressure {
    cells: CutCells,
    openings: Openings,
    pub poisson: Poisson,
    tolerance: f64,
    /// A divergence this small, relative to the flow through a cell, is not worth removing.
    noise: f64,
    /// The longest step that may be `LOOSE`. Past it, what is left would push a slow drop along.
    loose_step: f64,
}

impl Pressure {
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        openings: &Openings,
        physics: &Physics,
        scratch: Scratch,
    ) -> Result<Self> {
        let [conductance, first, second] = scratch;
        let [inverse, solution, residual] = [0, 1, 2].map(|n| cells.component(first, n));
        let [smoothed, direction, spare] = [0, 1, 2].map(|n| cells.component(second, n));
        let work = Workspace { conductance, inverse, solution, residual, smoothed, direction, spare };
        let longest = cells.slab.whole.cells.into_iter().fold(1, usize::max) as f64;
        let noise = (NOISE * physics.tolerance / longest).max(device.precision.epsilon());
        let is_loose = !(openings.exist() || physics.has_scalars || cells.has_narrows);
        Ok(Self {
            loose_step: physics.interface.filter(|_| is_loose).map_or(0.0, |it| capillary::limit(physics, &it, 0.0)),
            cells: *cells,
            openings: *openings,
            poisson: Poisson::new(device, &cells.slab, cells.launch, cells.volume, work)?,
            tolerance: physics.tolerance,
            noise,
        })
    }

    /// Sets up the equation for this density.
    pub fn update(&self, device: &mut Device, density: Field) {
        let conductance = self.poisson.work.conductance;
        device.run(self.cells.launch.everywhere(), Conductance { density, aperture: self.cells.aperture, conductance });
        self.openings.adjust_conductance(device, conductance);
        self.poisson.update(device);
    }

    /// Removes the divergence of `velocity`, and adds the pressure that does so, times `pressure_weight`, to `pressure`.
    pub fn project(&self, device: &mut Device, velocity: Field, pressure: Field, pressure_weight: f64) -> Result<()> {
        self.project_with(device, [velocity, pressure], pressure_weight, Leniency::default())
    }

    /// The same in a step, where it need only be small beside the flow.
    pub fn follow(&self, device: &mut Device, velocity: Field, pressure: Field, step: &Step) -> Result<()> {
        let share = (self.loose_step / step.length).min(1.0).powi(2);
        let allowed = |loose: f64, tight: f64| (share * loose).max(tight) * self.tolerance;
        let leniency = Leniency {
            tolerance: allowed(LOOSE.tolerance, TIGHT.tolerance),
            most_left: allowed(LOOSE.most_left, TIGHT.most_left).min(MOST_LEFT),
        };
        self.project_with(device, [velocity, pressure], step.inertia(), leniency)
    }

    fn project_with(
        &self,
        device: &mut Device,
        [velocity, pressure]: [Field; 2],
        pressure_weight: f64,
        leniency: Leniency,
    ) -> Result<()> {
        let (CutCells { launch, aperture, .. }, &Self { tolerance, noise, .. }) = (self.cells, self);
        let Workspace { conductance, inverse, solution, residual, smoothed, .. } = self.poisson.work;
        let weight = self.poisson.first_weight();
        device.run(
            launch.results(ENERGY),
            Divergence { velocity, aperture, inverse, residual, solution, smoothed, weight, tolerance, noise },
        );
        self.poisson.solve(device, leniency)?;
        device.run(launch, Correct { solution, conductance, aperture, velocity, pressure, pressure_weight });
        self.openings.pressures.combine(device, pressure);
        self.cells.exchange_vector(device, velocity);
        Ok(())
    }
}
