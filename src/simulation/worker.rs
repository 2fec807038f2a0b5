//! The simulation of one slab: a solver, and the parts that check, measure and save it. Each part owns its state.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::measure::fields::{Footprint, Quantity};
use super::measure::forces::Forces;
use super::measure::health::HealthCheck;
use super::measure::integrals;
use super::measure::milestones::Milestones;
use super::measure::render::{Renderer, View};
use super::saved::{HostState, Part, Storage, WallSites};
use super::setup::{Porosity, Setup};
use super::solver::{Solver, Uploaded};
use super::warnings::Warnings;
use crate::Result;
use crate::backend::Device;
use crate::case::Case;
use crate::parallel::{Traffic, ranks};
use crate::scheme::clock::STEPS_IN_BATCH;

/// Every slab must call its methods together, and only the first gets their whole answers.
pub(crate) struct Worker {
    /// With the values that the solver chose filled in.
    pub case: Case,
    pub solver: Solver,
    pub health: HealthCheck,
    pub milestones: Milestones,
    pub warnings: Warnings,
    pub porosity: Porosity,
    footprint: Footprint,
    forces: Forces,
    sites: WallSites,
    /// Made for the first picture.
    renderer: Option<Renderer>,
}

impl Worker {
    /// For the whole box in one slab.
    pub fn alone(case: &Case, device: Device) -> Result<Self> {
        let setup = Setup::new(case, device.precision)?;
        Self::new(case, device, setup)
    }

    pub fn new(case: &Case, mut device: Device, setup: Setup) -> Result<Self> {
        let mut this = match Self::assemble(case, &mut device, setup) {
            Ok(this) => this,
            Err(error) => return device.conclude(Err(error)),
        };
        let outcome = this.begin();
        this.solver.device.conclude(outcome).map(|()| this)
    }

    fn assemble(case: &Case, device: &mut Device, setup: Setup) -> Result<Self> {
        let Setup { mut geometry, physics, clock, phase, velocity, masses, porosity, warnings, .. } = setup;
        let (footprint, sites) = (Footprint::new(&geometry), WallSites::new(&geometry));
        let uploaded = Uploaded::new(device, case, &mut geometry, physics)?;
        let forces = Forces::new(device, &uploaded.cells, &geometry, &physics)?;
        drop(geometry);
        let health = HealthCheck::new(case, &phase, &mut device.comm)?;
        let solver = uploaded.start(device, clock, phase, (velocity, masses))?;

        let mut case = case.clone();
        case.solver.tolerance = Some(physics.tolerance);
        if let Some((two_phase, interface)) = case.two_phase.as_mut().zip(physics.interface) {
            two_phase.mobility.get_or_insert(interface.mobility * physics.units.mobility());
        }
        let (milestones, warnings) = (Milestones::new(&case), warnings.into());
        Ok(Self { case, solver, health, milestones, warnings, porosity, footprint, forces, sites, renderer: None })
    }

    fn begin(&mut self) -> Result<()> {
        self.milestones.await_steady_state(&mut self.solver, &self.case)?;
        self.health.check(&mut self.solver, &[], &mut self.warnings)?;
        self.milestones.check(&mut self.solver)
    }

    /// Takes the steps up to the next health check, or fewer if it `is_called_off`.
    pub fn advance(&mut self, until: f64, max_steps: u64, is_called_off: &(dyn Fn() -> bool + Sync)) -> Result<()> {
        // Inside the pool, its threads are still awake from one kernel to the next. But slabs that waited for each
        // other there could hold them all.
        if self.solver.device.comm.size() > ranks::count() {
            self.take_batch(until, max_steps, is_called_off)
        } else {
            rayon::scope(|_| self.take_batch(until, max_steps, is_called_off))
        }
    }

    fn take_batch(&mut self, until: f64, max_steps: u64, is_called_off: &dyn Fn() -> bool) -> Result<()> {
        let (solver, mut batch) = (&mut self.solver, ArrayVec::<_, { STEPS_IN_BATCH as usize }>::new());
        for taken in 1..=max_steps {
            let step = solver.clock.tick(until);
            batch.push((solver.state, step));
            solver.take_step(&step)?;
            if solver.clock.is_due() || solver.clock.time >= until {
                break;
            }
            if taken < max_steps && solver.device.comm.max(is_called_off().into())? > 0.0 {
                return self.health.check(solver, &batch, &mut self.warnings);
            }
        }
        self.health.check(solver, &batch, &mut self.warnings)?;
        self.milestones.check(solver)
    }

    /// The columns of `series.csv` that are integrals over the fluid, its walls and its open faces.
    pub fn integrals(&mut self) -> Result<Vec<(String, f64)>> {
        integrals::row(&mut self.solver, &self.case.domain, &self.forces, self.health.pressure_iterations())
    }

    /// A field in a block of the box's cells, with x running fastest.
    pub fn block(&mut self, quantity: Quantity, ranges: [Range<isize>; 3]) -> Result<Vec<f64>> {
        self.footprint.block(&mut self.solver, quantity, ranges)
    }

    pub fn render(&mut self, view: &View, samples: &[[f32; 2]]) -> Result<Vec<[f32; 4]>> {
        let renderer = match &mut self.renderer {
            Some(renderer) => renderer,
            none => none.insert(Renderer::new(&mut self.solver, &self.footprint, self.porosity.whole < 1.0)?),
        };
        renderer.render(&mut self.solver, view, samples)
    }

    /// The part of the state that is on the device.
    pub fn storage(&mut self) -> Storage<'_> {
        Storage::new(&mut self.solver, &self.sites, self.milestones.snapshots())
    }

    /// The rest of it.
    pub fn host_state(&mut self) -> HostState {
        let Solver { physics, clock, scheme, .. } = &mut self.solver;
        let (pressure_iterations, pressure_tally) = self.health.pressure_counts();
        HostState {
            units: physics.units,
            clock: clock.reading(),
            pressure_budget: scheme.poisson().and_then(|poisson| poisson.budget()),
            pressure_iterations,
            pressure_tally,
            steadiness: self.milestones.trend(),
            breakthrough_time: self.milestones.breakthrough_time(),
            warnings: self.warnings.all().to_vec(),
            is_thin: physics.is_thin(),
            has_new_solids: !self.case.has_old_solids,
            is_inherited: self.case.two_phase.as_ref().is_some_and(|two_phase| two_phase.is_inherited),
        }
    }

    /// Takes up a state whose parts, `written`, are in place. `is_changed` says that it was saved under other laws,
    /// such as another contact angle.
    pub fn restore(&mut self, host: &HostState, written: &[Part], is_changed: bool) -> Result<()> {
        let is_changed = is_changed || host.units != self.solver.physics.units;
        self.storage().restore(host, written, is_changed)?;
        self.health.restore(host.pressure_iterations, host.pressure_tally);
        self.milestones.restore(host.steadiness.as_ref().filter(|_| !is_changed), host.breakthrough_time);
        self.warnings.follow(&host.warnings);
        Ok(())
    }

    /// What the busiest slab has sent since the last call.
    pub fn take_traffic(&mut self) -> Result<Traffic> {
        let device = &mut self.solver.device;
        let own = Traffic { waits: device.take_waits(), ..std::mem::take(&mut device.comm.traffic) };
        Ok(device.comm.gather(own)?.into_iter().max_by_key(|traffic| traffic.bytes).unwrap_or(own))
    }
}
