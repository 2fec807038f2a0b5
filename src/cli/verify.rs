//! `meniscus verify`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::compute::ComputeArgs;
use super::print;
use crate::verify::{self, BENCHMARKS, Bench, Check};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  meniscus verify
  meniscus verify --list
  meniscus verify cavity bubble --backend cpu --precision f64 --out out/verify";

/// Run benchmarks, and compare them with exact or published answers
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Verify {
    /// The benchmarks to run [default: the quick ones]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Run the long ones too
    #[arg(long, conflicts_with = "names")]
    all: bool,
    /// Name the benchmarks, and run none
    #[arg(long, conflicts_with = "names")]
    list: bool,
    /// Save the table here as checks.md, and each plot as CSV and SVG, replacing files of the same names
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Change every case: a dotted key and a TOML value. May be repeated. The expected values stay the same
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    #[command(flatten)]
    compute: ComputeArgs,
}

impl Verify {
    pub fn execute(self) -> Result<()> {
        if self.list {
            return list();
        }
        let benchmarks = if self.all { BENCHMARKS.iter().collect() } else { verify::select(&self.names)? };
        let bench = Bench { options: self.compute.prepare()?, settings: self.settings };
        if let Some(folder) = &self.out {
            fs::create_dir_all(folder)
                .map_err(|cause| Error::Input(format!("cannot make the folder {}: {cause}", folder.display())))?;
        }
        let (mut table, mut missed) = (Vec::new(), Vec::new());
        for benchmark in &benchmarks {
            print(&[format!("{}: {}", benchmark.name, benchmark.about)])?;
            let started = Instant::now();
            let report = match (benchmark.run)(&bench) {
                Ok(report) => report,
                // A run that blows up is a miss, and says nothing of the others.
                Err(Error::Run(cause) | Error::TooLarge(cause)) => {
                    missed.push(benchmark.name);
                    print(&[format!("  MISS: {cause}\n")])?;
                    continue;
                }
                Err(Error::Input(cause)) => return Err(Error::Input(format!("in `{}`: {cause}", benchmark.name))),
            };
            missed.extend((!report.checks.iter().all(Check::passes)).then_some(benchmark.name));
            let mut rows = vec![Check::HEADINGS.map(String::from)];
            rows.extend(report.checks.iter().map(Check::cells));
            print(&aligned(&rows))?;
            print(&[format!("  {:.1} s\n", started.elapsed().as_secs_f64())])?;
            if let Some(folder) = &self.out {
                table.extend(rows[1..].iter().map(|row| format!("| `{}` | {} |\n", benchmark.name, row.join(" | "))));
                save_table(folder, &table)?;
                report.plots.iter().try_for_each(|plot| plot.save(folder))?;
            }
        }
        if missed.is_empty() {
            return print(&["Every check passed.".into()]);
        }
        Err(Error::Run(format!("{} of {} benchmarks missed: {}", missed.len(), benchmarks.len(), missed.join(", "))))
    }
}

fn list() -> Result<()> {
    let kind = |is_default: bool| if is_default { "default" } else { "by name" };
    let rows: Vec<_> =
        BENCHMARKS.iter().map(|entry| [entry.name, kind(entry.is_default), entry.about].map(String::from)).collect();
    print(&aligned(&rows))
}

fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|n| rows.iter().map(|row| row[n].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let padded: String = row.iter().zip(widths).map(|(cell, width)| format!("  {cell:<width$}")).collect();
        padded.trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

fn save_table(folder: &Path, rows: &[String]) -> Result<()> {
    let (path, rule) = (folder.join("checks.md"), "|---".repeat(1 + Check::HEADINGS.len()));
    fs::write(&path, format!("| benchmark | {} |\n{rule}|\n{}", Check::HEADINGS.join(" | "), rows.concat()))
        .map_err(|cause| Error::Run(format!("cannot write {}: {cause}", path.display())))
}
