//! A 3D drop rings in its lowest mode. R = σ = ρ = 1, with 16 cells per radius, in a gas 1000 times lighter and 100
//! times thinner.

use glam::{DMat2, DVec2, DVec3};

use crate::verify::harness::{Bench, centres, curve, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

const SOURCE: &str = "Miller and Scriven's linear theory";
const FIRST_AMPLITUDE: f64 = 0.05;
/// About two and a half periods.
const END: f64 = 5.6;
const SAMPLES: usize = 28;

/// The Ohnesorge number, then the exact angular frequency and decay rate, and the axis of the mode.
type Mode = (f64, f64, f64, DVec3);

const MODES: [Mode; 4] = [
    (0.01, 2.8232, 0.048958, DVec3::Z),
    (0.02, 2.8176, 0.094693, DVec3::X),
    (0.05, 2.7941, 0.22211, DVec3::new(1.0, 1.0, 0.0)),
    (0.1, 2.7455, 0.41149, DVec3::Z),
];

/// The amplitude of P₂, from the liquid's second moments.
fn amplitude(simulation: &mut Simulation, axis: DVec3) -> Result<f64> {
    let phase = simulation.field(Quantity::Phase)?;
    let moments = |(c, at): (&f64, DVec3)| {
        (1.0 + c) * DVec2::new(1.5 * at.dot(axis).powi(2) - 0.5 * at.length_squared(), at.length_squared())
    };
    let sums: DVec2 = phase.iter().zip(centres(simulation)).map(moments).sum();
    Ok(sums.x / sums.y)
}

/// The angular frequency and the decay rate of evenly spaced values, by Prony's method on their differences.
pub(crate) fn fit(values: &[f64], interval: f64) -> [f64; 2] {
    let rises: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (mut matrix, mut right) = (DMat2::ZERO, DVec2::ZERO);
    for three in rises.windows(3) {
        let row = DVec2::new(three[1], three[0]);
        matrix += DMat2::from_cols(row * row.x, row * row.y);
        right += row * three[2];
    }
    let factors = matrix.inverse() * right;
    let damping = (-factors.y).sqrt();
    [(0.5 * factors.x / damping).acos() / interval, -damping.ln() / interval]
}

fn rings(modes: &[Mode], bench: &Bench) -> Result<Report> {
    let (mut report, mut plot) = (Report::default(), Plot::new("ringing", "time", "amplitude / R"));
    for &(ohnesorge, frequency, decay, axis) in modes {
        // Mirrors through the centre stand for the rest of the drop, where the mode allows them.
        let (axis, times) = (axis.normalize(), times(END, SAMPLES));
        let low = if axis.max_element() < 1.0 { DVec3::new(-1.52, -1.49, 0.0) } else { DVec3::ZERO };
        let (cells, [x, y, z]) = ((16.0 * (1.5 - low)).round(), axis.to_array());
        let mode = format!("1.5 * ({x}*x + {y}*y + {z}*z)^2 / (x^2 + y^2 + z^2 + 1e-9) - 0.5");
        let mut simulation = bench.start(&format!(
            "domain = {{ origin = {:?}, size = {:?}, cells = {:?} }}
             liquid = {{ density = 1, viscosity = {ohnesorge} }}
             ambient = {{ density = 0.001, viscosity = {} }}
             interface.tension = 1
             boundary = {{ x = 'symmetry', y = 'symmetry', z = 'symmetry' }}
             drop = [{{ shape = 'formula', distance = 'sqrt(x^2 + y^2 + z^2) - 1 - {FIRST_AMPLITUDE} * ({mode})' }}]
             time.steps = 1",
            low.to_array(),
            (cells / 16.0).to_array(),
            cells.to_array(),
            0.01 * ohnesorge,
        ))?;
        let amplitudes = sample(&mut simulation, &times, |simulation| amplitude(simulation, axis))?;
        // The vortex layer takes a part of a period to form.
        let [ours, rate] = fit(&amplitudes[SAMPLES / 7..], times[1]);
        report.check(format!("Oh {ohnesorge}: angular frequency"), ours, frequency, Bound::Percent(2.5), SOURCE);
        report.check(format!("Oh {ohnesorge}: decay rate"), rate, decay, Bound::Percent(20.0), SOURCE);
        plot.ours(format!("Oh {ohnesorge}"), curve(&times, &amplitudes));
    }
    report.plots.push(plot);
    Ok(report)
}

pub(crate) fn lowest_mode(bench: &Bench) -> Result<Report> {
    rings(&MODES, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_fit_finds_a_damped_cosine() {
        let values: Vec<f64> = times(5.0, 25).iter().map(|t| 0.3 + (-0.2 * t).exp() * (2.8 * t + 1.0).cos()).collect();
        let [frequency, decay] = fit(&values, 0.2);
        assert!((frequency - 2.8).abs() < 1e-9 && (decay - 0.2).abs() < 1e-9);
    }

    #[test]
    fn a_drop_rings_as_in_theory() {
        assert_passes(rings(&[MODES[0], MODES[3]], &cpu()));
    }
}
