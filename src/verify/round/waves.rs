//! A drop rings, and a jet breaks up. R = σ = ρ = 1, in a gas 1000 times lighter and 100 times thinner.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::domain;
use crate::verify::harness::{Bench, centres, curve, sample, times};
use crate::verify::interfaces::ringing::fit;
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

/// The Ohnesorge number, then the exact angular frequency and decay rate.
const MODES: [[f64; 3]; 3] = [[0.02, 2.8176, 0.094693], [0.05, 2.7941, 0.22211], [0.1, 2.7455, 0.41149]];
/// The wave number, and the exact growth rate at an Ohnesorge number of 0.1.
const JETS: [[f64; 2]; 3] = [[0.4, 0.233], [0.6, 0.28276], [0.8, 0.24765]];

/// With mirrors all round.
fn start(domain: &str, ohnesorge: f64, distance: &str, bench: &Bench) -> Result<Simulation> {
    bench.start(&format!(
        "{domain}
         liquid = {{ density = 1, viscosity = {ohnesorge} }}
         ambient = {{ density = 0.001, viscosity = {} }}
         interface.tension = 1
         boundary = {{ x = 'symmetry', y = 'symmetry' }}
         drop = [{{ shape = 'formula', distance = '{distance}' }}]
         time.steps = 1",
        0.01 * ohnesorge,
    ))
}

/// The ratio of two integrals over the liquid.
fn moment(simulation: &mut Simulation, weights: impl Fn(DVec3) -> DVec2) -> Result<f64> {
    let phase = simulation.field(Quantity::Phase)?;
    let sums: DVec2 = phase.iter().zip(centres(simulation)).map(|(c, at)| (1.0 + c) * at.x * weights(at)).sum();
    Ok(sums.x / sums.y)
}

fn rings(modes: &[[f64; 3]], bench: &Bench) -> Result<Report> {
    const SOURCE: &str = "Miller and Scriven's linear theory";
    let (mut report, mut plot) = (Report::default(), Plot::new("round_ringing", "time", "amplitude / R"));
    for &[ohnesorge, frequency, decay] in modes {
        let shape = "sqrt(x^2 + y^2) - 1 - 0.05 * (1.5 * y^2 / (x^2 + y^2 + 1e-9) - 0.5)";
        let (mut simulation, times) = (start(&domain([1.5; 2], 48, ""), ohnesorge, shape, bench)?, times(5.6, 28));
        let weights = |at: DVec3| DVec2::new(at.y * at.y - 0.5 * at.x * at.x, at.length_squared());
        let amplitudes = sample(&mut simulation, &times, |simulation| moment(simulation, weights))?;
        // The vortex layer takes a part of a period to form.
        let [ours, rate] = fit(&amplitudes[4..], times[1]);
        report.check(format!("Oh {ohnesorge}: angular frequency"), ours, frequency, Bound::Percent(1.0), SOURCE);
        report.check(format!("Oh {ohnesorge}: decay rate"), rate, decay, Bound::Percent(10.0), SOURCE);
        plot.ours(format!("Oh {ohnesorge}"), curve(&times, &amplitudes));
    }
    report.plots.push(plot);
    Ok(report)
}

pub(crate) fn drop(bench: &Bench) -> Result<Report> {
    rings(&MODES, bench)
}

fn grow(jets: &[[f64; 2]], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &[number, expected] in jets {
        // Half a wavelength is a whole number of cells.
        let along = (24.0 * PI / number).round();
        let size = [48.0 * PI / number / along, PI / number];
        let domain = format!("domain = {{ axisymmetric = true, size = {size:?}, cells = [48, {along}] }}");
        let mut simulation = start(&domain, 0.1, &format!("x - 1 - 0.02 * cos({number} * y)"), bench)?;
        let (times, weights) = (times(8.0, 4), |at: DVec3| DVec2::new((number * at.y).cos(), 1.0));
        let a = sample(&mut simulation, &times, |simulation| moment(simulation, weights))?;
        // From rest, a mode that dies away comes with the one that grows: a[n + 1] = p a[n] + q a[n − 1].
        let divisor = a[2] * a[2] - a[1] * a[3];
        let (p, q) = ((a[2] * a[3] - a[1] * a[4]) / divisor, (a[2] * a[4] - a[3] * a[3]) / divisor);
        let rate = (0.5 * p + (0.25 * p * p + q).sqrt()).ln() / times[1];
        report.check(
            format!("kR {number}: growth rate"),
            rate,
            expected,
            Bound::Percent(3.0),
            "Tomotika's linear theory",
        );
    }
    Ok(report)
}

pub(crate) fn jet(bench: &Bench) -> Result<Report> {
    grow(&JETS, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_round_drop_rings_and_a_jet_grows_as_in_theory() {
        assert_passes(rings(&MODES[2..], &cpu()));
        assert_passes(grow(&JETS[2..], &cpu()));
    }
}
