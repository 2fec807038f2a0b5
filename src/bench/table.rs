//! The figures as text.

use super::profile::Exchange;
use super::{Machine, Processor, Profile};
use crate::output::rounded;

impl Machine {
    pub fn lines(&self) -> Vec<String> {
        let Self { version, system, cpu, threads, precision, .. } = self;
        let adapter = self.adapter.as_deref().unwrap_or_default();
        let clock = if self.timestamps { "its timestamps" } else { "the host's clock" };
        let mut lines = vec![
            format!("meniscus {version}, {precision}, on {system}"),
            format!("{cpu}, {threads} thread{}", if *threads == 1 { "" } else { "s" }),
            match self.processor {
                Processor::Cpu => "Timed on the CPU".into(),
                Processor::Gpu => format!("Timed on a GPU ({adapter}), kernels by {clock}"),
                Processor::SoftwareAdapter => {
                    format!("Timed on a software adapter ({adapter}), kernels by {clock}\nThese are not a GPU's times")
                }
                Processor::Counted => "Counted for a GPU by running the CPU's kernels; nothing is timed".into(),
            },
        ];
        lines.extend(self.triad_bytes_per_second.map(|rate| format!("Triad: {:.1} GB/s", 1e-9 * rate)));
        lines
    }
}

impl Profile {
    pub fn lines(&self) -> Vec<String> {
        let row = |name: &str, value: String| format!("  {name:<9} {value}");
        let grid = self.cells.iter().map(usize::to_string).collect::<Vec<_>>().join(" x ");
        let mut lines = vec![row("grid", format!("{grid}, porosity {:.3}", self.porosity))];
        if let Some(timing) = &self.timing {
            let [rate, seconds, setup] =
                [1e-6 * timing.cell_steps_per_second, timing.seconds, timing.setup_seconds].map(rounded);
            let steps = timing.steps;
            let pace = rounded(timing.simulated_time_per_second);
            lines.push(row("speed", format!("{pace} of simulated time a second, {rate} M cell-steps/s ({steps} steps in {seconds} s, set-up {setup} s)")));
        }
        if let Some(Exchange { slabs, messages, bytes }) = &self.exchange {
            let (megabytes, iterations) = (rounded(1e-6 * bytes), self.pressure_iterations);
            lines.extend(
                self.peak_bytes_per_cell
                    .map(|peak| row("memory", format!("{peak:.1} bytes a cell at the process's peak"))),
            );
            let sent = format!("{messages:.1} messages, {megabytes} MB and {} readbacks", self.readbacks);
            let solves = format!("at most {iterations} pressure iterations");
            lines.push(row("a step", format!("{sent} in the busiest of {slabs} slabs, {solves}")));
            return lines;
        }
        let peak = self.peak_bytes_per_cell.map(|peak| format!(", {peak:.1} at the process's peak"));
        let buffers = self.buffer_bytes_per_cell;
        lines.push(row("memory", format!("{buffers:.1} bytes a cell in buffers{}", peak.unwrap_or_default())));
        let Self { dispatches, readbacks, bytes_per_cell: bytes, pressure_iterations: iterations, .. } = self;
        lines.push(row(
            "a step",
            format!(
                "{dispatches:.1} dispatches, {readbacks} readbacks, {bytes:.1} bytes a cell, \
                 at most {iterations} pressure iterations"
            ),
        ));
        lines.extend(self.warnings.iter().map(|warning| format!("  warning: {warning}")));

        let columns = |[name, dispatches, bytes, time, fraction]: [&str; 5]| {
            let times = if self.timing.is_some() { format!("{time:>11}{fraction:>10}") } else { String::new() };
            format!("    {name:<24}{dispatches:>10}{bytes:>14}{times}")
        };
        lines.push(columns(["kernel", "dispatches", "bytes a cell", "ms a step", "of triad"]));
        lines.extend(self.kernels.iter().map(|kernel| {
            columns([
                &kernel.name,
                &format!("{:.1}", kernel.dispatches),
                &format!("{:.1}", kernel.bytes_per_cell),
                &kernel.seconds.map(|seconds| format!("{:.3}", 1e3 * seconds)).unwrap_or_default(),
                &kernel.share_of_bandwidth.map(|fraction| format!("{:.0}%", 100.0 * fraction)).unwrap_or_default(),
            ])
        }));
        lines
    }
}
