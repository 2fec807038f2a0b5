//! The incremental projection, with the true density and the faces' apertures.

use crate::Result;
use crate::backend::kernels::flow::{Conductance, Correct, Divergence};
use crate::backend::registers::ENERGY;
use crate::backend::{Device, Field, PerFluid};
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
/// In units of `solver.tolerance` times the lower density. Within this of a pure fluid's, a step takes that fluid's density,
/// which makes most tiles plain. It weighs only the step's change of pressure, and the next step takes up the error.
const DENSITY_ERROR: f64 = 40.0;
/// The widest range of C that so counts as pure.
const MOST_MARGIN: f64 = 0.005;

pub(crate) struct Pressure {
    cells: CutCells,
    openings: Openings,
    pub poisson: Poisson,
    densities: PerFluid,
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
            densities: physics.densities(),
            tolerance: physics.tolerance,
            noise,
        })
    }

    /// Sets up the equation for this phase. That of a step may round the density.
    pub fn update(&self, device: &mut Device, phase: Field, is_step: bool) {
        let PerFluid { liquid, ambient } = self.densities;
        let error = (DENSITY_ERROR * self.tolerance).min(MOST_LEFT) * liquid.min(ambient);
        let margin = 2.0 * error / (liquid - ambient).abs();
        self.set_up(device, phase, self.densities, if is_step { 1.0 + margin.min(MOST_MARGIN) } else { 1.0 });
    }

    /// The same for a density between 0 and 1 in each cell.
    pub fn weigh(&self, device: &mut Device, masses: &[f32]) {
        let phase = self.poisson.work.smoothed;
        device.write(phase, &masses.iter().map(|mass| 2.0 * mass - 1.0).collect::<Vec<_>>());
        self.cells.exchange_scalar(device, phase);
        self.set_up(device, phase, PerFluid { liquid: 1.0, ambient: 0.0 }, 1.0);
    }

    fn set_up(&self, device: &mut Device, phase: Field, densities: PerFluid, sharpness: f64) {
        let (CutCells { launch, aperture, .. }, conductance) = (self.cells, self.poisson.work.conductance);
        device.run(launch.everywhere(), Conductance { phase, aperture, conductance, densities, sharpness });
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
        let plain = self.poisson.plain;
        device.run(launch, Correct { solution, conductance, plain, aperture, velocity, pressure, pressure_weight });
        self.openings.pressures.combine(device, pressure);
        self.cells.exchange_vector(device, velocity);
        Ok(())
    }
}
