//! A case on its devices. [`Simulation`] holds the worker of the first slab, and has the others repeat what it does.

mod measure;
mod options;
mod saved;
pub(crate) mod self_test;
mod setup;
mod solver;
#[cfg(test)]
mod tests;
mod warnings;
mod worker;
mod workers;

use std::collections::HashMap;
use std::ops::Range;

use self::measure::cap::{self, Cap};
pub use self::measure::fields::Quantity;
pub(crate) use self::measure::render::View;
use self::measure::{count, probes, trapped};
pub use self::options::Options;
pub(crate) use self::saved::{HostState, Part, Place, SAVED_HALO};
pub(crate) use self::setup::Porosity;
pub(crate) use self::setup::memory::{installed as installed_memory, largest_cube};
pub(crate) use self::setup::plan::Plan;
use self::worker::Worker;
use self::workers::Request;
pub(crate) use self::workers::{first_device, serve};
use crate::backend::{BackendChoice, Device, Meter, Precision};
use crate::case::{Case, Phase};
use crate::parallel::Traffic;
use crate::{Error, Result};

/// A running case. Everything that goes in or comes out is in the case's units.
pub struct Simulation {
    worker: Worker,
    /// For setting it up again.
    pub(crate) options: Options,
}

impl Simulation {
    /// Builds the geometry, puts the case on the chosen backend, and works out its starting state. A case with stages
    /// gets the settings of the first, and keeps them.
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        Self::metered(case, options, None)
    }

    /// Takes a few steps towards the time `until`, at most `max_steps`, and lands on it exactly when it gets there.
    /// Call it in a loop. It fails if the solution blows up.
    pub fn advance(&mut self, until: f64, max_steps: u64) -> Result<()> {
        self.advance_unless(until, max_steps, &|| false)
    }

    /// As [`advance`](Self::advance), but it returns after any step at which it `is_called_off`. That leaves no mark on
    /// the rest of the run.
    pub fn advance_unless(
        &mut self,
        until: f64,
        max_steps: u64,
        is_called_off: &(dyn Fn() -> bool + Sync),
    ) -> Result<()> {
        if max_steps == 0 || until.is_nan() || self.time() >= until {
            return Ok(());
        }
        self.together(|| Request::Advance { until, max_steps }, |it| it.advance(until, max_steps, is_called_off))
    }

    /// Steps until the simulated time is exactly `time`, whatever the case's `time.end` and `time.steps` are.
    /// A time that has passed takes no step.
    ///
    /// # Errors
    /// [`Error::Input`] if `time` is not finite, and [`Error::Run`] if the solution blows up or the device fails.
    pub fn run_until(&mut self, time: f64) -> Result<()> {
        if !time.is_finite() {
            return Err(Error::Input(format!("cannot run until the time {time}; it must be finite")));
        }
        while self.time() < time {
            self.advance(time, u64::MAX)?;
        }
        Ok(())
    }

    /// A field at the centres of all cells, with x running fastest, then y.
    pub fn field(&mut self, quantity: Quantity) -> Result<Vec<f64>> {
        self.block(quantity, self.worker.solver.cells.slab.whole.ranges(0, 0))
    }

    /// The columns of `series.csv` at the present time, by name. NaN stands for no value.
    pub fn diagnostics(&mut self) -> Result<Vec<(String, f64)>> {
        let mut row = self.integrals()?;
        self.add_costly_columns(&mut row)?;
        Ok(row)
    }

    /// One of the [`diagnostics`](Self::diagnostics), by its name in `series.csv`. It can cost as much as all of them.
    ///
    /// # Errors
    /// [`Error::Input`], which lists the names, if this case has no such column.
    pub fn diagnostic(&mut self, name: &str) -> Result<f64> {
        let mut row = self.integrals()?;
        if !row.iter().any(|(known, _)| known == name) {
            self.add_costly_columns(&mut row)?;
        }
        row.iter().find(|(known, _)| known == name).map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = row.iter().map(|(known, _)| known.as_str()).collect();
            Error::Input(format!("this case has no diagnostic `{name}`; it has {}", names.join(", ")))
        })
    }

    /// Whether the fields are estimated to be within `time.steady` of their steady state. Never, without that key.
    pub fn is_steady(&self) -> bool {
        self.worker.milestones.is_steady()
    }

    /// The case, with the values that the solver chose filled in.
    pub fn case(&self) -> &Case {
        &self.worker.case
    }

    /// The simulated time.
    pub fn time(&self) -> f64 {
        self.worker.solver.clock.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.worker.solver.clock.steps
    }

    /// What the user should know of the set-up and of the run so far.
    pub fn warnings(&self) -> &[String] {
        self.worker.warnings.all()
    }
}

/// Starting and stepping, for the rest of the crate.
impl Simulation {
    /// With a meter on its device, unless the grid is decomposed.
    pub(crate) fn metered(case: &Case, options: &Options, meter: Option<&Meter>) -> Result<Self> {
        let worker = workers::start(case.at_start(), options, meter).map_err(Error::settled)?;
        Ok(Self { worker, options: options.clone() })
    }

    /// In one slab.
    pub(crate) fn on(case: &Case, device: Device) -> Result<Self> {
        Worker::alone(case, device).map(|worker| Self { worker, options: Options::default() }).map_err(Error::settled)
    }

    /// On the CPU, from the geometry that a plan has built.
    pub(crate) fn from_plan(case: &Case, plan: Plan, precision: Precision) -> Result<Self> {
        match plan.setup {
            Some(setup) => Worker::new(case, Device::cpu(precision), setup)
                .map(|worker| Self { worker, options: Options::default() }),
            None => Self::new(case, &Options { backend: BackendChoice::Cpu, ..Options::default() }),
        }
    }

    /// Does `work` here, while each other slab serves the `request` that stands for it.
    fn together<T>(
        &mut self,
        request: impl FnOnce() -> Request,
        work: impl FnOnce(&mut Worker) -> Result<T>,
    ) -> Result<T> {
        if self.slabs() == 1 {
            return work(&mut self.worker).map_err(Error::settled);
        }
        self.worker.solver.device.comm.send_request(&request());
        let outcome = work(&mut self.worker);
        self.worker.solver.device.conclude(outcome).map_err(Error::settled)
    }

    pub(crate) fn run_to_step(&mut self, last: u64) -> Result<()> {
        while self.steps() < last {
            self.advance(f64::INFINITY, last - self.steps())?;
        }
        Ok(())
    }

    /// The step that the run is heading for.
    pub(crate) fn full_step(&self) -> f64 {
        self.worker.solver.clock.full_step()
    }

    pub(crate) fn last_step(&self) -> f64 {
        self.worker.solver.clock.last_step()
    }

    /// The longest step that is thought to be stable now, whether or not the case fixes one.
    pub(crate) fn step_limit(&self) -> f64 {
        self.worker.solver.clock.limit * self.worker.solver.physics.units.time()
    }

    /// The fraction of that limit which an automatic step takes.
    pub(crate) fn step_fraction(&self) -> f64 {
        self.worker.solver.clock.fraction
    }

    pub(crate) fn set_step_fraction(&mut self, fraction: f64) -> Result<()> {
        self.together(|| Request::StepFraction(fraction), |it| Request::StepFraction(fraction).serve(it))
    }

    /// The field that made the last call of `advance` fail.
    pub(crate) fn blown_up(&self) -> Option<Quantity> {
        self.worker.health.blown_up()
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.worker.warnings.add(warning);
    }
}

/// Measuring.
impl Simulation {
    fn integrals(&mut self) -> Result<Vec<(String, f64)>> {
        self.together(|| Request::Integrals, Worker::integrals)
    }

    /// Adds those that read whole fields to a row of integrals.
    fn add_costly_columns(&mut self, row: &mut Vec<(String, f64)>) -> Result<()> {
        let (case, has_solids) = (self.case().clone(), self.porosity().whole < 1.0);
        if case.two_phase.is_some() {
            let fluid = case.initial.phase.dispersed();
            let cap = self.cap(fluid)?;
            let mut read = |quantity, z| self.slice(quantity, 2, z);
            row.extend(cap.columns(fluid, count::bodies(&case, has_solids, fluid, &cap.cells, &mut read)?));
        }
        row.extend(probes::columns(&case, &mut |quantity, layer| self.slice(quantity, case.domain.dim - 1, layer))?);
        if let Some(&(_, saturation)) = row.iter().find(|(name, _)| name == "saturation" && case.two_phase.is_some()) {
            row.extend(trapped::columns(&case, has_solids, saturation, &mut |quantity, z| self.slice(quantity, 2, z))?);
        }
        row.extend(case.stage.map(|number| ("stage".to_owned(), number as f64)));
        Ok(())
    }

    fn cap(&mut self, fluid: Phase) -> Result<Cap> {
        self.together(|| Request::Cap(fluid), |it| cap::measure(&mut it.solver, fluid))
    }

    /// A field on the plane of cells with this index along `axis`.
    pub(crate) fn slice(&mut self, quantity: Quantity, axis: usize, index: usize) -> Result<Vec<f64>> {
        let mut ranges = self.worker.solver.cells.slab.whole.ranges(0, 0);
        ranges[axis] = index as isize..index as isize + 1;
        self.block(quantity, ranges)
    }

    fn block(&mut self, quantity: Quantity, ranges: [Range<isize>; 3]) -> Result<Vec<f64>> {
        self.together(|| Request::Block(quantity, ranges.clone()), |it| it.block(quantity, ranges.clone()))
    }

    /// The premultiplied RGBA along the ray of each sample, which is an offset to the right and up, in cells.
    /// The results for parts of a scene can be laid over each other in the order that the rays meet them.
    pub(crate) fn render(&mut self, view: &View, samples: &[[f32; 2]]) -> Result<Vec<[f32; 4]>> {
        self.together(|| Request::Render(Box::new(*view), samples.to_vec()), |it| it.render(view, samples))
    }

    /// When the fluid that enters was first seen on another open face.
    pub(crate) fn breakthrough_time(&self) -> Option<f64> {
        self.worker.milestones.breakthrough_time()
    }

    pub(crate) fn porosity(&self) -> Porosity {
        self.worker.porosity
    }

    /// As [`Plan::numbers`].
    pub(crate) fn numbers(&self) -> Vec<(&'static str, f64)> {
        setup::plan::numbers(&self.worker.solver.physics)
    }

    /// What the busiest slab has sent since the last call.
    pub(crate) fn take_traffic(&mut self) -> Result<Traffic> {
        self.together(|| Request::Traffic, Worker::take_traffic)
    }

    pub(crate) fn slabs(&self) -> usize {
        self.worker.solver.device.comm.size()
    }

    pub(crate) fn backend(&self) -> &'static str {
        self.worker.solver.device.kind
    }

    pub(crate) fn device(&self) -> &str {
        &self.worker.solver.device.name
    }

    pub(crate) fn precision(&self) -> Precision {
        self.worker.solver.device.precision
    }
}

/// Saving and restoring, as `saved` describes it.
impl Simulation {
    pub(crate) fn parts(&mut self) -> Vec<Part> {
        self.worker.storage().parts()
    }

    pub(crate) fn read_layers(&mut self, part: &Part, layers: Range<isize>) -> Result<Vec<f64>> {
        self.together(
            || Request::ReadLayers(part.clone(), layers.clone()),
            |it| it.storage().read_layers(part, &layers),
        )
    }

    pub(crate) fn write_layers(&mut self, part: &Part, layers: Range<isize>, values: &[f64]) -> Result<()> {
        let request = || Request::WriteLayers(part.clone(), layers.clone(), values.to_vec());
        self.together(request, |it| it.storage().write_layers(part, &layers, values))
    }

    pub(crate) fn read_items(&mut self, part: &Part, layers: Range<isize>) -> Result<Vec<(Place, f64)>> {
        self.together(|| Request::ReadItems(part.clone(), layers.clone()), |it| it.storage().read_items(part, &layers))
    }

    pub(crate) fn write_items(&mut self, part: &Part, layers: Range<isize>, items: &HashMap<Place, f64>) -> Result<()> {
        let request = || Request::WriteItems(part.clone(), layers.clone(), items.clone());
        self.together(request, |it| it.storage().write_items(part, &layers, items))
    }

    pub(crate) fn host_state(&mut self) -> HostState {
        self.worker.host_state()
    }

    pub(crate) fn restore(&mut self, host: &HostState, written: &[Part], is_changed: bool) -> Result<()> {
        let request = || Request::Restore(Box::new(host.clone()), written.to_vec(), is_changed);
        self.together(request, |it| request().serve(it))
    }
}
