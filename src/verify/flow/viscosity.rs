//! The implicit viscous solve takes a fixed count of iterations and measures no residual. These show what that costs.

use std::f64::consts::TAU;

use crate::verify::harness::{Bench, centres, largest};
use crate::verify::report::{Bound, Report};
use crate::verify::walls::spreading::{Floor, TIMES, half_widths};
use crate::{BackendChoice, Precision, Quantity, Result};

/// The fraction of its guess's error that the solve may leave at the default tolerance: 5 √(5e-4).
const LEFT_OVER: f64 = 0.112;

const ROWS: f64 = 64.0;

/// The amplitude that is left of a shear wave with this many periods, at ν = h = 1.
fn shear_wave(periods: f64, step: f64, steps: u64, bench: &Bench) -> Result<f64> {
    let (number, speed) = (TAU * periods / ROWS, 1e-6);
    let text = format!(
        "domain = {{ size = [4, {ROWS}], cells = [4, {ROWS}] }}
         liquid = {{ density = 1, viscosity = 1 }}
         boundary = {{ x = 'periodic', y = 'periodic' }}
         initial.velocity = ['{speed} * sin({number} * y)', 0]
         time = {{ step = {step}, steps = 1 }}"
    );
    let mut simulation = bench.start(&text)?;
    simulation.run_to_step(steps)?;
    let shape: Vec<f64> = centres(&simulation).iter().map(|at| speed * (number * at.y).sin()).collect();
    let along = |values: &[f64]| values.iter().zip(&shape).map(|(value, shape)| value * shape).sum::<f64>();
    Ok(along(&simulation.field(Quantity::Velocity(0))?) / along(&shape))
}

/// The grid's own rate of decay for that wave.
fn decay_rate(periods: f64) -> f64 {
    2.0 - 2.0 * (TAU * periods / ROWS).cos()
}

/// The first step is backward Euler's, and its guess is the starting flow, so the residual is known for each wave.
fn residuals(report: &mut Report, bench: &Bench) -> Result<()> {
    for step in [0.5, 10.0, 200.0] {
        let left = |periods: f64| {
            let exact = 1.0 / (1.0 + step * decay_rate(periods));
            Ok((shear_wave(periods, step, 1, bench)? - exact) / (1.0 - exact))
        };
        let worst = largest([1.0, 2.0, 5.0, 13.0, 31.0].into_iter().map(left).collect::<Result<Vec<_>>>()?);
        let what = format!("νΔt/h² = {step}: share of the residual that is left");
        report.check(what, worst, LEFT_OVER, Bound::Below, "Chebyshev's bound");
    }
    Ok(())
}

/// What is left does not add up, since each guess is second order in time.
fn decay(report: &mut Report, bench: &Bench) -> Result<()> {
    for steps in [50, 200] {
        let left = shear_wave(1.0, 1.0 / (decay_rate(1.0) * steps as f64), steps, bench)?;
        let what = format!("a shear wave after one decay time, in {steps} steps");
        report.check(what, left, (-1_f64).exp(), Bound::Percent(0.5), "exact solution");
    }
    Ok(())
}

/// Flows that viscosity rules, at the default tolerance and with converged solves.
fn against_converged(report: &mut Report, bench: &Bench) -> Result<()> {
    let mut converged = bench.clone();
    (converged.options.backend, converged.options.device) = (BackendChoice::Cpu, None);
    converged.options.precision = Precision::F64;
    converged.settings.push("solver.tolerance=1e-10".into());
    for viscosity in [0.5, 5.0] {
        let fluids = [format!("liquid.viscosity={viscosity}"), format!("ambient.viscosity={}", 0.01 * viscosity)];
        let times = TIMES.map(|time| time * viscosity);
        let widths = |bench: &Bench| half_widths(45.0, Floor::Box, 16, &times, &bench.with(fluids.clone()));
        let points = times.into_iter().zip(widths(bench)?).zip(widths(&converged)?).map(|((t, a), b)| (t, a, b));
        let what = format!("a drop that spreads at Oh = {viscosity}: half-width, worst at t =");
        report.check_worst(&what, points, Bound::Percent(0.5), "converged solves");
    }
    let lid = "
        domain = { size = [1, 1], cells = [48, 48] }
        liquid = { density = 1, viscosity = 1 }
        boundary.y_max = { type = 'wall', velocity = [1, 0] }
        solid = [{ shape = 'sphere', center = [0.4, 0.55], radius = 0.2 }]
        time.steps = 1";
    let flow = |bench: &Bench| {
        let mut simulation = bench.start(lid)?;
        simulation.run_until(0.1)?;
        simulation.field(Quantity::Velocity(0))
    };
    let difference = largest(flow(bench)?.iter().zip(flow(&converged)?).map(|(a, b)| a - b));
    let what = "a lid that starts at Re = 1: largest difference over its speed";
    report.check(what, difference, 0.0, Bound::Within(1e-3), "converged solves");
    Ok(())
}

pub(crate) fn loose_solves(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    [residuals, decay, against_converged].into_iter().try_for_each(|part| part(&mut report, bench))?;
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_viscous_solve_is_tight_enough() {
        assert_passes(loose_solves(&cpu()));
    }
}
