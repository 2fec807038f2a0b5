//! `meniscus devices`.

use std::time::Instant;

use clap::Args;
use indicatif::HumanBytes;

use super::print;
use crate::backend::{Adapter, AdapterKind, AdapterReport, adapters};
use crate::simulation::{installed_memory, largest_cube, self_test};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  meniscus devices
  meniscus devices --test
  meniscus run drop.toml --backend gpu --device 0";

/// List the adapters, their limits, and the largest grid that each can hold
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Devices {
    /// Check each adapter against the CPU again, and print what to put in a bug report
    #[arg(long)]
    test: bool,
    /// Check only this adapter
    #[arg(long, value_name = "NAME|INDEX", requires = "test")]
    device: Option<String>,
}

impl Devices {
    pub fn execute(self) -> Result<()> {
        let all =
            self.device.as_deref().map_or_else(|| Ok(adapters()), |name| Adapter::find(name).map(|it| vec![it]))?;
        let mut lines: Vec<String> = all.iter().flat_map(|adapter| describe(&adapter.report)).collect();
        if all.is_empty() {
            lines.push("No GPU adapter was found. One needs a Vulkan, Metal or DirectX 12 driver.".into());
        } else if self.test {
            return test_all(all);
        }
        lines.push(format!("CPU  {} threads, f32 or f64 (--backend cpu)", rayon::current_num_threads()));
        lines.push(row("largest grid", cube_in(installed_memory())));
        lines.push("Grids are for two fluids in f32. One that passes a binding is split into slabs.".into());
        print(&lines)
    }
}

fn row(label: &str, value: impl std::fmt::Display) -> String {
    format!("     {label:<17}{value}")
}

fn test_all(adapters: Vec<Adapter>) -> Result<()> {
    let mut failed = Vec::new();
    for adapter in adapters {
        let report = adapter.report.clone();
        print(&describe(&report))?;
        print(&self_test::identity(&report).map(|(label, value)| row(label, value)))?;
        if !test(adapter)? {
            failed.push(report.name);
        }
    }
    if failed.is_empty() {
        return Ok(());
    }
    Err(Error::Run(format!(
        "{} failed the self-test. Try a newer driver, and put all of the above in a bug report",
        failed.join(" and ")
    )))
}

/// Prints the verdicts, and says whether the adapter passed.
fn test(adapter: Adapter) -> Result<bool> {
    let (context, mut has_passed) = (adapter.open(), true);
    for dim in [2, 3] {
        let (label, started) = (format!("self-test in {dim}D"), Instant::now());
        let verdict = context.clone().and_then(|context| self_test::run(&context, dim));
        has_passed &= verdict.as_ref().is_ok_and(|verdict| verdict.mismatches.is_empty());
        print(&match verdict {
            Ok(verdict) if verdict.mismatches.is_empty() => {
                let seconds = started.elapsed().as_secs_f64();
                vec![row(&label, format!("passed: {} kernels match the CPU, in {seconds:.1} s", verdict.kernels))]
            }
            Ok(verdict) => {
                verdict.mismatches.iter().map(|(what, how)| row(&label, format!("FAILED in {what}: {how}"))).collect()
            }
            Err(error) => vec![row(&label, format!("FAILED: {error}"))],
        })?;
    }
    Ok(has_passed)
}

fn cube_in(bytes: usize) -> String {
    let side = largest_cube(bytes);
    format!("{side} x {side} x {side} in {}", HumanBytes(bytes as u64))
}

fn describe(adapter: &AdapterReport) -> [String; 4] {
    let (kind, grids) = match adapter.kind {
        AdapterKind::Software => ("software; slow, so --backend auto passes it over", cube_in(installed_memory())),
        AdapterKind::Integrated => ("hardware, in this machine's memory", cube_in(installed_memory())),
        // wgpu does not tell how much memory an adapter has.
        AdapterKind::Discrete => ("hardware", [8 << 30, 24 << 30].map(cube_in).join(", or ")),
    };
    [
        format!("{:<4} {} ({}, {kind})", adapter.index, adapter.name, adapter.api),
        row("largest buffer", HumanBytes(adapter.max_buffer_bytes)),
        row("largest binding", HumanBytes(adapter.max_binding_bytes)),
        row("largest grid", grids),
    ]
}
