//! Progress and messages, on standard error.

use std::io::{Write, stderr};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::job::Watcher;
use crate::output::{grid_label, precision_label, rounded};
use crate::simulation::Simulation;

const BAR_LENGTH: u64 = 1000;
/// Without a terminal, the pause between lines grows with the run between these bounds, so that a log stays short.
const PAUSE: (Duration, Duration) = (Duration::from_secs(5), Duration::from_secs(300));

pub(super) struct Progress<'a> {
    /// Hidden when quiet, or when standard error is not a terminal.
    bar: ProgressBar,
    quiet: bool,
    watcher: Option<&'a dyn Watcher>,
    started: Instant,
    next_line: Duration,
    /// The fraction that was done when `started`.
    done_before: Option<f64>,
    warnings_shown: Vec<String>,
}

impl<'a> Progress<'a> {
    pub fn new(quiet: bool, watcher: Option<&'a dyn Watcher>) -> Self {
        let style = ProgressStyle::with_template("{bar:28.cyan/blue} {wide_msg}").expect("the template is valid");
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(BAR_LENGTH) };
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        Self {
            bar,
            quiet,
            watcher,
            started: Instant::now(),
            next_line: PAUSE.0,
            done_before: None,
            warnings_shown: Vec::new(),
        }
    }

    pub fn say(&self, message: &str) {
        if !self.quiet {
            self.print(message);
        }
    }

    pub fn announce(&mut self, simulation: &Simulation, folder: &Path) {
        self.started = Instant::now();
        let slabs = if simulation.slabs() > 1 { format!(", as {} slabs,", simulation.slabs()) } else { String::new() };
        let kind = if simulation.case().domain.is_axisymmetric { " axisymmetric" } else { "" };
        self.say(&format!(
            "Running {}{kind} cells{slabs} in {} on the {} ({}), writing to {}",
            grid_label(&simulation.case().domain),
            precision_label(simulation.precision()),
            simulation.backend().to_uppercase(),
            simulation.device(),
            folder.display(),
        ));
        if simulation.steps() > 0 {
            self.say(&format!("Resuming at t = {}, step {}", rounded(simulation.time()), simulation.steps()));
        }
    }

    /// Prints the warnings not yet shown, even when quiet: they bear on the results.
    pub fn warn_of(&mut self, warnings: &[String]) {
        for warning in warnings {
            if !self.warnings_shown.contains(warning) {
                self.warn(warning);
                self.warnings_shown.push(warning.clone());
            }
        }
    }

    pub fn warn(&self, warning: &str) {
        self.watcher.map_or_else(|| self.print(&format!("warning: {warning}")), |watcher| watcher.warning(warning));
    }

    /// Reports that `fraction` of the run is done.
    pub fn update(&mut self, fraction: f64, time: f64, steps: u64) {
        self.watcher.inspect(|watcher| watcher.progress(fraction, time, steps));
        let elapsed = self.started.elapsed();
        let fractions = [*self.done_before.get_or_insert(fraction), fraction];
        if !self.bar.is_hidden() {
            self.bar.set_position((fraction * BAR_LENGTH as f64) as u64);
            self.bar.set_message(status(fractions, time, steps, elapsed));
        } else if elapsed >= self.next_line {
            self.say(&status(fractions, time, steps, elapsed));
            self.next_line = elapsed + (elapsed / 4).clamp(PAUSE.0, PAUSE.1);
        }
    }

    /// The figures that a study of a porous medium is after.
    pub fn report(&self, simulation: &Simulation, permeability: Option<f64>) {
        self.bar.finish_and_clear();
        // A fluid that spans the box from the start breaks through nothing.
        let breakthrough = simulation.breakthrough_time().filter(|&time| time > 0.0);
        for (name, value) in [("Permeability", permeability), ("Breakthrough time", breakthrough)] {
            value.into_iter().for_each(|value| self.say(&format!("{name}: {}", rounded(value))));
        }
        if simulation.case().stage.is_none() && simulation.case().time.steady.is_some() && !simulation.is_steady() {
            self.say("The run ended before it was as steady as `time.steady` asks");
        }
    }

    pub fn finish(&self, simulation: &Simulation, elapsed: Duration, folder: &Path) {
        self.say(&format!(
            "{} at t = {}, step {}, in {}. The results are in {}",
            if simulation.is_steady() { "Steady" } else { "Finished" },
            rounded(simulation.time()),
            simulation.steps(),
            duration(elapsed.as_secs_f64()),
            folder.display(),
        ));
    }

    /// Prints even when quiet.
    pub fn print(&self, line: &str) {
        // A closed pipe is no reason to lose a run.
        let _ = self.bar.suspend(|| writeln!(stderr(), "{line}"));
    }
}

fn status([before, fraction]: [f64; 2], time: f64, steps: u64, elapsed: Duration) -> String {
    let mut line = format!("{:3.0}%  t = {}, step {steps}", (100.0 * fraction).floor(), rounded(time));
    if fraction > before {
        line += &format!(", {} left", duration(elapsed.as_secs_f64() * (1.0 - fraction) / (fraction - before)));
    }
    line
}

fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        0..10 => format!("{seconds:.1} s"),
        whole @ 10..60 => format!("{whole} s"),
        whole @ 60..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole % 3600 / 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_so_far() {
        assert_eq!(status([0.0, 0.25], 0.5, 40, Duration::from_secs(30)), " 25%  t = 0.5, step 40, 1 min 30 s left");
        assert_eq!(status([0.0, 0.5], 1.0, 80, Duration::from_secs(7260)), " 50%  t = 1, step 80, 2 h 1 min left");
        assert_eq!(status([0.5, 0.75], 1.0, 80, Duration::from_secs(20)), " 75%  t = 1, step 80, 20 s left");
        assert_eq!(status([0.0; 2], 0.0, 0, Duration::ZERO), "  0%  t = 0, step 0");
    }
}
