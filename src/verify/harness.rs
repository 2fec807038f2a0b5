//! Running a case for a benchmark.

use glam::DVec3;

use crate::{Case, Options, Result, Simulation};

/// Where benchmarks run, and the settings that change each of their cases.
#[derive(Debug, Clone)]
pub(crate) struct Bench {
    pub options: Options,
    pub settings: Vec<String>,
}

impl Bench {
    /// Adds settings, as of `--set`. They apply first, so those already here, and the user's above all, prevail.
    pub(super) fn with(&self, settings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let settings = settings.into_iter().map(Into::into).chain(self.settings.iter().cloned()).collect();
        Self { options: self.options.clone(), settings }
    }

    pub(super) fn case(&self, text: &str) -> Result<Case> {
        Case::parse(text, &self.settings.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Starts the case in `text`.
    pub(super) fn start(&self, text: &str) -> Result<Simulation> {
        Simulation::new(&self.case(text)?, &self.options)
    }
}

/// `intervals` + 1 even times from 0 to `end`.
pub(super) fn times(end: f64, intervals: usize) -> Vec<f64> {
    (0..=intervals).map(|n| end * n as f64 / intervals as f64).collect()
}

/// Runs to each of `times` in turn, and measures there.
pub(super) fn sample<T>(
    simulation: &mut Simulation,
    times: &[f64],
    mut measure: impl FnMut(&mut Simulation) -> Result<T>,
) -> Result<Vec<T>> {
    times.iter().map(|&time| simulation.run_until(time).and_then(|()| measure(simulation))).collect()
}

/// Until `time.steady` is met. A flow that never settles is left as it is, for its check to miss.
pub(super) fn run_until_steady(simulation: &mut Simulation) -> Result<()> {
    while !simulation.is_steady() && simulation.steps() < 200_000 {
        simulation.advance(f64::INFINITY, u64::MAX)?;
    }
    Ok(())
}

/// The largest size among the values, or NaN if there is one.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

pub(super) fn total_energy(simulation: &mut Simulation) -> Result<f64> {
    Ok(simulation.diagnostic("free_energy")? + simulation.diagnostic("kinetic_energy")?)
}

/// The centre of each cell, in the order of a field.
pub(super) fn centres(simulation: &Simulation) -> Vec<DVec3> {
    let domain = &simulation.case().domain;
    let [nx, ny, nz] = domain.cells;
    let centre = |i: usize| domain.position([i % nx, i / nx % ny, i / (nx * ny)].map(|n| n as f64 + 0.5));
    (0..nx * ny * nz).map(|i| centre(i).into()).collect()
}

/// The points of a curve.
pub(super) fn curve(xs: &[f64], ys: &[f64]) -> Vec<(f64, f64)> {
    xs.iter().copied().zip(ys.iter().copied()).collect()
}

#[cfg(test)]
pub(super) fn cpu() -> Bench {
    Bench { options: Options { backend: crate::BackendChoice::Cpu, ..Options::default() }, settings: Vec::new() }
}

/// Prints a benchmark's checks, and fails on a miss.
#[cfg(test)]
#[track_caller]
pub(super) fn assert_passes(report: Result<super::Report>) {
    let checks = report.unwrap().checks;
    checks.iter().for_each(|check| println!("{}", check.cells().join("  ")));
    assert!(!checks.is_empty() && checks.iter().all(super::Check::passes));
}
