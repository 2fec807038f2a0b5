//! `meniscus bench`. Each part runs in a child process, so that its peak memory is its own.

use std::io::{Error as IoError, read_to_string};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;

use clap::Args;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wait4::Wait4;

use super::compute::ComputeArgs;
use super::print;
use crate::backend::UNCHECKED;
use crate::bench::{self, CASES, Machine, Processor, Profile};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  meniscus bench
  meniscus bench bubble_explicit drop --backend cpu --threads 1 --cells 64
  meniscus bench --backend gpu --cells 256 --json
  meniscus bench --counted";

/// The part that measures the machine, not a case.
const MACHINE: &str = "machine";

/// Time standard cases, and each of their kernels
#[derive(Args)]
#[command(after_help = after_help(), args_override_self = true)]
pub(super) struct Bench {
    /// The cases to run [default: all; with --counted, bubble_explicit and drop]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The side of the grid [default: 128; 32 on a software adapter; 256 with --counted]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(16..))]
    cells: Option<u16>,
    /// Count a GPU's dispatches, readbacks and bytes, without a GPU
    #[arg(long, conflicts_with_all = ["backend", "device", "precision", "slabs"])]
    counted: bool,
    /// Compile shaders without wgpu's run-time checks, to see what those cost
    #[arg(long)]
    unchecked: bool,
    /// Print the hardware, the version and all figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    compute: ComputeArgs,
    /// Be the child process that runs this part, and print its JSON
    #[arg(long, hide = true)]
    part: Option<String>,
}

fn after_help() -> String {
    let cases: String = CASES.iter().map(|case| format!("  {:<22}{}\n", case.name, case.about)).collect();
    format!("Cases:\n{cases}\n{EXAMPLES}")
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    machine: Machine,
    cases: Vec<Profile>,
}

impl Bench {
    pub fn execute(self) -> Result<()> {
        let standards = bench::select(&self.names, self.counted)?;
        let options = self.compute.prepare()?;
        UNCHECKED.store(self.unchecked, Ordering::Relaxed);
        match (self.part, self.cells) {
            (Some(name), Some(side)) if name != MACHINE => {
                return print_json(&bench::time(bench::select(&[name], false)?[0], side.into(), &options)?);
            }
            (Some(_), _) => return print_json(&Machine::measure(&options)?),
            (None, _) => {}
        }

        let say = |lines: &[String]| if self.json { Ok(()) } else { print(lines) };
        let machine: Machine = if self.counted { Machine::counting() } else { in_child(MACHINE, &[])?.0 };
        say(&machine.lines())?;
        let side = self.cells.map_or(machine.side(), usize::from);
        let mut flags = vec![format!("--cells={side}")];
        // Looking for adapters loads their drivers, which would count as the case's memory.
        flags.extend((machine.processor == Processor::Cpu).then(|| "--backend=cpu".into()));

        let mut cases = Vec::new();
        for standard in standards {
            say(&[format!("\n{}: {}", standard.name, standard.about)])?;
            let profile = if let Some(bandwidth) = machine.triad_bytes_per_second {
                let (mut profile, peak_bytes) = in_child::<Profile>(standard.name, &flags)?;
                profile.complete(peak_bytes, bandwidth);
                profile
            } else {
                bench::count(standard, side)?
            };
            say(&profile.lines())?;
            cases.push(profile);
        }
        if self.json { print_json(&Report { machine, cases }) } else { Ok(()) }
    }
}

fn print_json(value: &impl Serialize) -> Result<()> {
    print(&[serde_json::to_string_pretty(value).map_err(|cause| Error::Run(format!("cannot write JSON: {cause}")))?])
}

/// Runs this command again for one part. Gives what it prints, and its peak resident memory in bytes.
fn in_child<T: DeserializeOwned>(part: &str, flags: &[String]) -> Result<(T, u64)> {
    let run = || {
        let super::Invocation { launcher, arguments } = super::invocation();
        let mut child = Command::new(&launcher[0])
            .args(&launcher[1..])
            .args(arguments.iter().take_while(|&word| word != "--"))
            .args(["--part", part])
            .args(flags)
            .stdout(Stdio::piped())
            .spawn()?;
        let text = child.stdout.take().map(read_to_string).transpose()?.unwrap_or_default();
        Ok((text, child.wait4()?))
    };
    let (text, usage) = run().map_err(|cause: IoError| Error::Run(format!("cannot start a process: {cause}")))?;
    // The child has already printed its own error.
    let stopped = format!("the bench stopped at `{part}`");
    match usage.status.code() {
        Some(0) => serde_json::from_str(&text)
            .map(|value| (value, usage.rusage.maxrss))
            .map_err(|cause| Error::Run(format!("{stopped}: {cause}"))),
        Some(1) => Err(Error::Run(stopped)),
        Some(2) => Err(Error::Input(stopped)),
        _ => Err(Error::Run(format!("{stopped} ({}); if memory ran out, use fewer --cells", usage.status))),
    }
}
