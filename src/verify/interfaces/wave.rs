//! A standing capillary wave, in the test of Popinet and Zaleski (1999), on 64 cells a wave.

use std::f64::consts::TAU;

use super::prosperetti::Wave;
use crate::verify::contour::liquid_fractions;
use crate::verify::harness::{Bench, centres, curve, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Error, Result, Simulation};

const FIRST_AMPLITUDE: f64 = 0.01;

/// Half a wave, which starts 0.64 cells high.
const CASE: &str = "
    domain = { origin = [0, -1], size = [0.5, 2], cells = [32, 128] }
    liquid = { density = 1, viscosity = 0.018257175 }
    ambient = { density = 1, viscosity = 0.018257175 }
    interface.tension = 1
    boundary = { x = 'symmetry', y = 'symmetry' }
    drop = [{ shape = 'formula', distance = 'y - 0.01 * cos(2*pi*x)' }]
    time.steps = 1";
const AIR: &str = "ambient={ density = 0.0012, viscosity = 3.2765e-4 }";

/// The Fourier coefficient of the height of C = 0, as a fraction of the first amplitude.
fn amplitude(simulation: &mut Simulation) -> Result<f64> {
    let (fractions, domain) = (liquid_fractions(simulation)?, &simulation.case().domain);
    let sum: f64 = fractions.iter().zip(centres(simulation)).map(|(fraction, at)| fraction * (TAU * at.x).cos()).sum();
    Ok(2.0 * sum * domain.spacing() / (domain.cells[0] as f64 * FIRST_AMPLITUDE))
}

pub(crate) fn standing_waves(bench: &Bench) -> Result<Report> {
    let (phases, mut report) = (times(25.0, 100), Report::default());
    let mut plot = Plot::new("capillary_wave", "time × inviscid frequency", "amplitude / first amplitude");
    for (name, bench, bound) in [("equal fluids", bench.clone(), 0.05), ("air and water", bench.with([AIR]), 0.1)] {
        let mut simulation = bench.start(CASE)?;
        let case = simulation.case();
        let two = case.two_phase.as_ref().ok_or_else(|| Error::Input("a wave needs two fluids".into()))?;
        let wave = Wave { fluids: [case.liquid, two.ambient], tension: two.tension, wavenumber: TAU };
        let times: Vec<f64> = phases.iter().map(|phase| phase / wave.frequency()).collect();
        let ours = sample(&mut simulation, &times, amplitude)?;
        let exact: Vec<f64> = times.iter().map(|&time| wave.amplitude(time)).collect();
        let mean_square = ours.iter().zip(&exact).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / times.len() as f64;
        let what = format!("{name}: RMS error / first amplitude");
        report.check(what, mean_square.sqrt(), 0.0, Bound::Within(bound), "Prosperetti 1981");
        plot.ours(name, curve(&phases, &ours));
        plot.reference("Prosperetti", curve(&phases, &exact).into_iter().step_by(2));
    }
    report.plots.push(plot);
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_wave_dies_away_as_in_theory() {
        assert_passes(standing_waves(&cpu()));
    }
}
