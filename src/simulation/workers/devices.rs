//! Which device each slab of a process runs on.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::backend::{Adapter, BackendChoice, Context, Device, Gpu, Precision, adapters};
use crate::parallel::ranks;
use crate::simulation::options::Options;
use crate::simulation::self_test;
use crate::{Error, Result};

/// On a smaller grid, the few hundred dispatches of a step cost a GPU more than the whole step costs a CPU.
const LEAST_CELLS_FOR_GPU: usize = 100_000;

/// The user's options, in a form for other ranks.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Choice {
    /// `None` takes a hardware GPU if one works, and else the CPU.
    wants_gpu: Option<bool>,
    is_f64: bool,
    pub adapters: Vec<String>,
    most_entries: usize,
    keeps_slabs_apart: bool,
}

impl Choice {
    /// For a grid of this many cells.
    pub fn new(options: &Options, cells: usize) -> Result<Self> {
        let (wants_gpu, is_f64) =
            (options.backend == BackendChoice::Gpu || options.device.is_some(), options.precision == Precision::F64);
        if wants_gpu && options.backend == BackendChoice::Cpu {
            return Err(Error::Input("--device names a GPU adapter, so it does not go with --backend cpu".into()));
        }
        if wants_gpu && is_f64 {
            return Err(Error::Input("f64 runs on the CPU only: use --backend cpu, or --precision f32".into()));
        }
        let wants_cpu = options.backend == BackendChoice::Cpu || is_f64 || cells < LEAST_CELLS_FOR_GPU;
        Ok(Self {
            wants_gpu: (wants_gpu || wants_cpu).then_some(wants_gpu),
            is_f64,
            adapters: options.device.as_deref().map_or(Vec::new(), split_list),
            most_entries: options.most_entries.unwrap_or(usize::MAX),
            keeps_slabs_apart: options.keeps_slabs_apart,
        })
    }
}

/// An adapter's own name may hold a comma.
fn split_list(text: &str) -> Vec<String> {
    let is_name = || adapters().iter().any(|it| it.report.name.to_lowercase().contains(&text.to_lowercase()));
    if text.contains(',') && !is_name() {
        text.split(',').map(|name| name.trim().into()).collect()
    } else {
        vec![text.into()]
    }
}

/// Opens each adapter once, when a slab first needs it.
pub(super) struct Devices {
    choice: Choice,
    dim: usize,
    /// The adapters that this machine's slabs are spread over. With none, they run on the CPU.
    names: Vec<String>,
    /// By name. `None` where the CPU stands in.
    opened: HashMap<String, Option<Arc<Context>>>,
    /// Of adapters that were passed over, or not tested.
    pub warnings: Vec<String>,
}

impl Devices {
    /// For a grid of `dim` dimensions.
    pub fn new(choice: &Choice, dim: usize) -> Self {
        let mut names = choice.adapters.clone();
        if names.is_empty() && choice.wants_gpu != Some(false) {
            let all: Vec<_> = adapters().into_iter().map(|adapter| adapter.report).collect();
            // One GPU may be listed once for each graphics API.
            let hardware = all.iter().filter(|adapter| !adapter.is_software() && adapter.api == all[0].api);
            let wanted = if ranks::on_this_machine().1 > 1 { usize::MAX } else { 1 };
            names = hardware.take(wanted).map(|adapter| adapter.index.to_string()).collect();
            if names.is_empty() && choice.wants_gpu.is_some() {
                names.push("0".into());
            }
        }
        Self { choice: choice.clone(), dim, names, opened: HashMap::new(), warnings: Vec::new() }
    }

    /// One for each of this rank's slabs.
    pub fn for_slabs(&mut self, count: usize) -> Result<Vec<Device>> {
        let ((rank, ranks), mut eldest) = (ranks::on_this_machine(), HashMap::<usize, Gpu>::new());
        let device = |slab: usize| {
            let name = self.names.get((rank * count + slab) * self.names.len() / (ranks * count)).cloned();
            let mut device = match name.map_or(Ok(None), |name| self.context(name))? {
                None => Device::cpu(if self.choice.is_f64 { Precision::F64 } else { Precision::F32 }),
                Some(context) if self.choice.keeps_slabs_apart => Device::gpu(Gpu::new(&context)),
                Some(context) => {
                    Device::gpu(eldest.entry(context.report.index).or_insert_with(|| Gpu::new(&context)).sibling())
                }
            };
            device.most_entries = device.most_entries.min(self.choice.most_entries);
            Ok(device)
        };
        (0..count).map(device).collect()
    }

    fn context(&mut self, name: String) -> Result<Option<Arc<Context>>> {
        if let Some(known) = self.opened.get(&name) {
            return Ok(known.clone());
        }
        let adapter = Adapter::find(&name)?;
        let namesake = self.opened.values().flatten().find(|it| it.report.index == adapter.report.index).cloned();
        let context = match namesake.map_or_else(|| self.open(adapter), Ok) {
            Ok(context) => Some(context),
            Err(error) if self.choice.wants_gpu.is_some() => {
                return Err(Error::Run(format!("{error}. Meanwhile, use --backend cpu")));
            }
            Err(error) => {
                self.warnings.push(format!("the run is on the CPU instead of the GPU: {error}"));
                None
            }
        };
        self.opened.insert(name, context.clone());
        Ok(context)
    }

    fn open(&mut self, adapter: Adapter) -> Result<Arc<Context>> {
        let context = adapter.open()?;
        self.warnings.extend(self_test::require(&context, self.dim)?);
        Ok(context)
    }
}

/// The device that the first slab of a large 3D grid would run on.
pub(crate) fn first_device(options: &Options) -> Result<Device> {
    Ok(Devices::new(&Choice::new(options, usize::MAX)?, 3).for_slabs(1)?.remove(0))
}
