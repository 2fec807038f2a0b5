//! What the cases run on, and the bandwidth of its memory.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::backend::kernels::measure::Triad;
use crate::backend::{Device, Launch};
use crate::grid::{End, Grid, TILE};
use crate::output::precision_label;
use crate::{Options, Result};

/// Three fields of this side outgrow nearly every cache, and each fits WebGPU's default binding.
const TRIAD_SIDE: usize = 300;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Processor {
    Cpu,
    Gpu,
    /// The shaders, run on the CPU by a driver.
    SoftwareAdapter,
    /// The twins, called as a GPU's shaders would be. Nothing is timed.
    Counted,
}

impl Processor {
    pub(super) fn of(device: &Device) -> Self {
        match &device.gpu {
            Some(gpu) if gpu.report.is_software() => Self::SoftwareAdapter,
            Some(_) => Self::Gpu,
            None => Self::Cpu,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Machine {
    pub version: String,
    pub system: String,
    pub cpu: String,
    pub threads: usize,
    pub processor: Processor,
    /// Its name, graphics API and driver.
    pub adapter: Option<String>,
    /// Whether the times of kernels come from the adapter's timestamps, and not from the host's clock.
    pub timestamps: bool,
    pub precision: String,
    pub triad_bytes_per_second: Option<f64>,
}

impl Machine {
    pub fn measure(options: &Options) -> Result<Self> {
        let mut device = crate::simulation::first_device(options)?;
        let processor = Processor::of(&device);
        // A software adapter is slower than any memory, so a small grid does for it.
        let side = if processor == Processor::SoftwareAdapter { TRIAD_SIDE / 4 } else { TRIAD_SIDE };
        let rate = bandwidth(&mut device, Grid::new(3, [side; 3], [[End::Wall; 2]; 3]), 0.1)?;
        let adapter = device.gpu.as_ref().map(|gpu| &gpu.report);
        Ok(Self {
            processor,
            adapter: adapter.map(|adapter| format!("{}, {}, {}", adapter.name, adapter.api, adapter.driver)),
            timestamps: adapter.is_some_and(|adapter| adapter.timestamps),
            precision: precision_label(options.precision).into(),
            triad_bytes_per_second: Some(rate),
            ..Self::counting()
        })
    }

    pub fn counting() -> Self {
        let system = System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
        let name = System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.into());
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            system: format!("{name}, {}", std::env::consts::ARCH),
            cpu: system.iter().flat_map(System::cpus).next().map_or("unknown CPU", |cpu| cpu.brand().trim()).into(),
            threads: rayon::current_num_threads(),
            processor: Processor::Counted,
            adapter: None,
            timestamps: false,
            precision: "f32".into(),
            triad_bytes_per_second: None,
        }
    }

    /// The side of the grids, unless the user gives one.
    pub fn side(&self) -> usize {
        match self.processor {
            Processor::Cpu | Processor::Gpu => 128,
            Processor::SoftwareAdapter => 32,
            Processor::Counted => 256,
        }
    }
}

/// The triad's bytes a second: the best of a few rounds that each last at least `seconds`.
fn bandwidth(device: &mut Device, grid: Grid, seconds: f64) -> Result<f64> {
    // Some GPUs compress uniform data.
    let mut random = fastrand::Rng::with_seed(1);
    let values: Vec<f32> = (0..grid.len).map(|_| random.f32()).collect();
    let (first, second, sums) = (device.upload(&values)?, device.upload(&values)?, device.upload(&values)?);
    let bytes = 4 * device.precision.bytes() * grid.tiles().len() * TILE;
    let (mut sweeps, mut rounds, mut best) = (1, 0, 0.0_f64);
    while rounds < 4 {
        let started = Instant::now();
        rayon::scope(|_| (0..sweeps).for_each(|_| device.run(Launch::new(grid), Triad { first, second, sums })));
        device.registers()?;
        let elapsed = started.elapsed().as_secs_f64();
        if elapsed < seconds {
            sweeps *= 2;
        } else {
            (rounds, best) = (rounds + 1, best.max((sweeps * bytes) as f64 / elapsed));
        }
    }
    Ok(best)
}
