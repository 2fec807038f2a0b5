//! Runs one standard case: set-up, warm-up, timed steps, metered steps and a field output.

use std::path::Path;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::{Processor, Standard};
use crate::backend::{Device, Meter};
use crate::output::{Destination, Fields};
use crate::simulation::first_device;
use crate::{BackendChoice, Error, Options, Result, Simulation};

/// By then the step has grown to its full size, and a GPU's solves have learnt their budget.
const WARM_UP_STEPS: u64 = 16;
/// From one health check to the next.
const BATCH: u64 = 8;
const MOST_STEPS: u64 = 256;

/// The figures of one case. Bytes and dispatches are those of one step.
#[derive(Serialize, Deserialize)]
pub(crate) struct Profile {
    pub name: String,
    pub cells: Vec<usize>,
    pub porosity: f64,
    pub timing: Option<Timing>,
    /// The most that a solve took in the metered steps; 0 for a direct solver.
    pub pressure_iterations: f64,
    pub dispatches: f64,
    pub readbacks: f64,
    pub bytes_per_cell: f64,
    pub buffer_bytes_per_cell: f64,
    /// Of the whole process, which only its parent can tell.
    pub peak_bytes_per_cell: Option<f64>,
    /// A decomposed grid has this in place of the figures of kernels and buffers.
    pub exchange: Option<Exchange>,
    pub kernels: Vec<KernelProfile>,
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Timing {
    pub setup_seconds: f64,
    pub steps: u64,
    pub seconds: f64,
    pub cell_steps_per_second: f64,
    /// In the case's units.
    pub simulated_time_per_second: f64,
}

/// What the busiest slab sends in a step.
#[derive(Serialize, Deserialize)]
pub(crate) struct Exchange {
    pub slabs: usize,
    pub messages: f64,
    pub bytes: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct KernelProfile {
    pub name: String,
    pub dispatches: f64,
    pub bytes_per_cell: f64,
    pub seconds: Option<f64>,
    pub share_of_bandwidth: Option<f64>,
}

impl Profile {
    pub(super) fn cell_count(&self) -> f64 {
        self.cells.iter().product::<usize>() as f64
    }

    /// Adds the figures that need the peak memory of the case's process, and the triad's bytes a second.
    pub fn complete(&mut self, peak_bytes: u64, bandwidth: f64) {
        let cells = self.cell_count();
        self.peak_bytes_per_cell = Some(peak_bytes as f64 / cells);
        for kernel in &mut self.kernels {
            let seconds = kernel.seconds.filter(|&seconds| seconds > 0.0);
            kernel.share_of_bandwidth = seconds.map(|seconds| kernel.bytes_per_cell * cells / seconds / bandwidth);
        }
    }
}

/// Times a case on the chosen device.
pub(crate) fn time(standard: &Standard, side: usize, options: &Options) -> Result<Profile> {
    let case = (standard.build)(side)?;
    let cells = case.domain.cells.iter().product::<usize>() as u64;
    let (device, meter) = (first_device(options)?, Meter::default());
    // A count, unlike a time limit, has every run take the same steps.
    let cell_steps: u64 = match Processor::of(&device) {
        Processor::Gpu => 1 << 29,
        Processor::Cpu | Processor::Counted => 1 << 25,
        Processor::SoftwareAdapter => 1 << 18,
    };

    // Left to itself, a small grid would go to the CPU.
    let backend = if device.gpu.is_some() { BackendChoice::Gpu } else { BackendChoice::Cpu };
    drop(device);
    let started = Instant::now();
    let mut simulation = Simulation::metered(&case, &Options { backend, ..options.clone() }, Some(&meter))?;
    let setup_seconds = started.elapsed().as_secs_f64();

    let end = case.time.end.filter(|_| standard.is_whole);
    let (first, last) = match end {
        Some(_) => (0, u64::MAX),
        None => {
            let steps = (cell_steps / cells).clamp(BATCH, MOST_STEPS);
            (WARM_UP_STEPS, WARM_UP_STEPS + steps.next_multiple_of(BATCH))
        }
    };
    run(&mut simulation, f64::INFINITY, first)?;
    let (started, before) = (Instant::now(), simulation.time());
    run(&mut simulation, end.unwrap_or(f64::INFINITY), last)?;
    let (seconds, steps) = (started.elapsed().as_secs_f64(), simulation.steps() - first);
    let [cell_steps_per_second, simulated_time_per_second] =
        [(cells * steps) as f64, simulation.time() - before].map(|done| done / seconds);
    let timing = Timing { setup_seconds, steps, seconds, cell_steps_per_second, simulated_time_per_second };

    let profile = meter_a_batch(standard, &mut simulation, &meter, Some(timing))?;
    write_fields(&mut simulation)?;
    Ok(profile)
}

/// Counts what a GPU would do, without one.
pub(crate) fn count(standard: &Standard, side: usize) -> Result<Profile> {
    let (device, meter) = Device::counting();
    meter_a_batch(standard, &mut Simulation::on(&(standard.build)(side)?, device)?, &meter, None)
}

/// Runs to a time or a step, whichever comes first. It ends with a readback, so a GPU has then done its work.
fn run(simulation: &mut Simulation, until: f64, last_step: u64) -> Result<()> {
    while simulation.steps() < last_step && simulation.time() < until {
        simulation.advance(until, last_step - simulation.steps())?;
    }
    Ok(())
}

fn meter_a_batch(
    standard: &Standard,
    simulation: &mut Simulation,
    meter: &Meter,
    timing: Option<Timing>,
) -> Result<Profile> {
    let first = simulation.steps().next_multiple_of(BATCH).max(WARM_UP_STEPS);
    run(simulation, f64::INFINITY, first)?;
    simulation.take_traffic()?;
    let reading = meter.read(|| run(simulation, f64::INFINITY, first + BATCH))?;
    let (slabs, traffic) = (simulation.slabs(), simulation.take_traffic()?);

    let pressure_iterations = simulation.diagnostic("pressure_iterations")?;
    let domain = &simulation.case().domain;
    let (steps, cells) = (BATCH as f64, domain.cells.iter().product::<usize>() as f64);
    let kernels = reading.kernels.iter().map(|(&name, cost)| KernelProfile {
        name: name.into(),
        dispatches: cost.dispatches as f64 / steps,
        bytes_per_cell: cost.bytes / steps / cells,
        seconds: timing.is_some().then_some(cost.seconds / steps),
        share_of_bandwidth: None,
    });
    let mut kernels: Vec<_> = kernels.collect();
    let weight = |kernel: &KernelProfile| kernel.seconds.unwrap_or(kernel.bytes_per_cell);
    kernels.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    Ok(Profile {
        name: standard.name.into(),
        cells: domain.cells[..domain.dim].to_vec(),
        porosity: simulation.porosity().whole,
        timing,
        pressure_iterations,
        dispatches: kernels.iter().map(|kernel| kernel.dispatches).sum(),
        readbacks: (reading.readbacks + traffic.waits) as f64 / steps,
        bytes_per_cell: kernels.iter().map(|kernel| kernel.bytes_per_cell).sum(),
        buffer_bytes_per_cell: meter.allocated() as f64 / cells,
        peak_bytes_per_cell: None,
        exchange: (slabs > 1).then(|| Exchange {
            slabs,
            messages: traffic.messages as f64 / steps,
            bytes: traffic.bytes as f64 / steps,
        }),
        kernels,
        warnings: simulation.warnings().to_vec(),
    })
}

/// As a run does, so that the peak memory includes it.
fn write_fields(simulation: &mut Simulation) -> Result<()> {
    let temporary =
        tempfile::tempdir().map_err(|cause| Error::Run(format!("cannot make a temporary folder: {cause}")))?;
    let (folder, _lock) = Destination::new(Some(temporary.path()), Path::new(""), false)?.create()?;
    let case = simulation.case();
    let mut fields = Fields::new(&folder, &case.domain, &case.scalars, simulation.precision());
    fields.write(simulation.time(), |quantity, z| simulation.slice(quantity, 2, z))
}
