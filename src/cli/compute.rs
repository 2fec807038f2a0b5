//! The arguments of every command that simulates.

use clap::{Args, ValueEnum};

use super::PrecisionArg;
use crate::backend::BackendChoice;
use crate::simulation::Options;
use crate::{Error, Result};

#[derive(Args)]
pub(super) struct ComputeArgs {
    /// Where to compute; auto takes a hardware GPU for a grid of 100,000 cells or more, if one works, and gpu takes any adapter
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    backend: BackendArg,
    /// The adapter to use, as `meniscus devices` lists it; several, such as 0,1, share the grid
    #[arg(long, value_name = "NAME|INDEX")]
    device: Option<String>,
    /// Split the grid into at least this many slabs along its last axis [default: as few as fit the buffers]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    slabs: Option<u16>,
    /// The floating-point type; f64 is for the CPU
    #[arg(long, value_enum, ignore_case = true, default_value = "f32")]
    precision: PrecisionArg,
    /// The number of CPU threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, ValueEnum)]
enum BackendArg {
    Auto,
    Gpu,
    Cpu,
}

impl ComputeArgs {
    /// Starts the threads, which a process can do once, and gives the other choices.
    pub fn prepare(self) -> Result<Options> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build_global()
                .map_err(|cause| Error::Run(format!("cannot start {threads} threads: {cause}")))?;
        }
        let backend = match self.backend {
            BackendArg::Auto => BackendChoice::Auto,
            BackendArg::Gpu => BackendChoice::Gpu,
            BackendArg::Cpu => BackendChoice::Cpu,
        };
        let (precision, slabs) = (self.precision.into(), self.slabs.map(usize::from));
        Ok(Options { backend, device: self.device, precision, slabs, ..Options::default() })
    }
}
