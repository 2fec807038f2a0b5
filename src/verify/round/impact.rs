//! Drops hit a floor that they do not wet. R = σ = ρ = 1.
//!
//! Gabbard, Agüero, Cimpeanu, Kuehr, Silver, Barotta, Galeano-Rios and Harris, J. Fluid Mech. (2025), arXiv:2505.00902,
//! simulated bounces on a film of air. Može, Jereb, Lovšin, Berce, Zupančič and Golobič, Data in Brief 61 (2025) 111697,
//! filmed water and glycerol on a textured surface.

use super::domain;
use crate::verify::contour::{crossings, lowest_point};
use crate::verify::harness::{Bench, largest, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

const GABBARD: &str = "Gabbard et al. 2025";
const GRAVITY: f64 = 0.0189;
/// Their drop is in contact while its underside is lower than this.
const CONTACT: f64 = 0.02;

/// The Weber and Ohnesorge numbers; then the restitution, the greatest radius and the contact time.
type Bounce = ([f64; 2], [f64; 3]);

const BOUNCES: [Bounce; 6] = [
    ([0.3728, 0.03038], [0.8139, 1.159, 2.522]),
    ([1.389, 0.03038], [0.7201, 1.291, 2.242]),
    ([5.179, 0.03038], [0.5276, 1.522, 2.213]),
    ([0.3728, 0.3038], [0.475, 1.119, 2.699]),
    ([1.389, 0.3038], [0.3899, 1.221, 2.324]),
    ([5.179, 0.3038], [0.2935, 1.405, 2.045]),
];

/// Means of five impacts: the percentage of glycerol, the density, viscosity, tension, diameter and speed in SI units,
/// and the greatest diameter over the first.
const FILMED: [(u8, [f64; 5], f64); 6] = [
    (0, [997.2, 9.439e-4, 0.07246, 2.489e-3, 0.4967], 1.586),
    (0, [997.2, 9.439e-4, 0.07246, 2.500e-3, 0.9577], 2.020),
    (78, [1199.8, 0.03769, 0.06696, 2.306e-3, 0.5476], 1.545),
    (78, [1199.2, 0.03642, 0.06689, 2.300e-3, 0.9650], 1.831),
    (91, [1230.2, 0.1471, 0.06570, 2.277e-3, 0.5362], 1.466),
    (91, [1230.7, 0.1529, 0.06578, 2.309e-3, 0.9532], 1.670),
];

fn greatest_radius(simulation: &mut Simulation) -> Result<f64> {
    Ok(largest(crossings(simulation)?.into_iter().map(|point| point.x)))
}

fn bounces(all: &[Bounce], per_radius: usize, bench: &Bench) -> Result<Report> {
    let (mut report, mut plot) = (Report::default(), Plot::new("round_bounce", "time", "greatest radius / R"));
    for &([weber, ohnesorge], [restitution, radius, contact_time]) in all {
        let mut simulation = bench.start(&format!(
            "{}
             liquid = {{ density = 1, viscosity = {ohnesorge} }}
             ambient = {{ density = 0.00139, viscosity = 0.00031 }}
             interface.tension = 1
             boundary = {{ x_max = 'symmetry', y_max = 'symmetry', y_min = {{ contact_angle = 180 }} }}
             drop = [{{ shape = 'sphere', center = [0, 1.2], radius = 1, velocity = [0, -{}] }}]
             time.steps = 1",
            domain([2.0, 4.0], per_radius, &format!("gravity = [0, -{GRAVITY}]")),
            weber.sqrt(),
        ))?;
        let times = times(0.2 / weber.sqrt() + 3.2, 340);
        let rows = sample(&mut simulation, &times, |simulation| {
            let [height, speed] = ["liquid_centroid_y", "liquid_velocity_y"].map(|name| simulation.diagnostic(name));
            Ok([simulation.time(), lowest_point(simulation)? - CONTACT, height?, speed?, greatest_radius(simulation)?])
        })?;
        let mut touches = rows.windows(2).filter(|pair| (pair[0][1] > 0.0) != (pair[1][1] > 0.0)).map(|pair| {
            let part = pair[0][1] / (pair[0][1] - pair[1][1]);
            std::array::from_fn(|n| pair[0][n] + part * (pair[1][n] - pair[0][n]))
        });
        let [[start, _, low, speed_in, _], [end, _, high, speed_out, _]] =
            [touches.next(), touches.next_back()].map(|touch| touch.unwrap_or([f64::NAN; 5]));
        let ours = (speed_out * speed_out + 2.0 * GRAVITY * (high - low)).sqrt() / speed_in.abs();
        let what = |what: &str| format!("We {weber}, Oh {ohnesorge}: {what}");
        report.check(what("restitution"), ours, restitution, Bound::Within(0.03), GABBARD);
        report.check(
            what("greatest radius"),
            largest(rows.iter().map(|row| row[4])),
            radius,
            Bound::Percent(2.0),
            GABBARD,
        );
        report.check(what("contact time"), end - start, contact_time, Bound::Percent(10.0), GABBARD);
        plot.ours(format!("We {weber}, Oh {ohnesorge}"), rows.iter().map(|row| (row[0], row[4])).collect::<Vec<_>>());
    }
    report.plots.push(plot);
    Ok(report)
}

pub(crate) fn on_air(bench: &Bench) -> Result<Report> {
    bounces(&BOUNCES, 48, bench)
}

fn spread(impacts: &[(u8, [f64; 5], f64)], per_radius: usize, bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for &(glycerol, [density, viscosity, tension, diameter, speed], expected) in impacts {
        let radius = 0.5 * diameter;
        let (unit, speed) = ((density * tension * radius).sqrt(), speed * (density * radius / tension).sqrt());
        let mut simulation = bench.start(&format!(
            "{}
             liquid = {{ density = 1, viscosity = {} }}
             ambient = {{ density = {}, viscosity = {} }}
             interface.tension = 1
             boundary = {{ x_max = 'symmetry', y_max = 'symmetry', y_min = {{ contact_angle = 165 }} }}
             drop = [{{ shape = 'sphere', center = [0, 1.2], radius = 1, velocity = [0, -{speed}] }}]
             time.steps = 1",
            domain([2.6, 2.6], per_radius, &format!("gravity = [0, -{}]", 9.81 * density * radius * radius / tension)),
            viscosity / unit,
            1.2 / density,
            1.8e-5 / unit,
        ))?;
        let ours = largest(sample(&mut simulation, &times(1.2, 60), greatest_radius)?);
        let what = format!("{glycerol}% glycerol, We {:.0}: greatest diameter", 2.0 * speed * speed);
        report.check(what, ours, expected, Bound::Percent(7.0), "Može et al. 2025");
    }
    Ok(report)
}

pub(crate) fn on_a_texture(bench: &Bench) -> Result<Report> {
    spread(&FILMED, 48, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_round_drop_bounces_and_spreads_as_published() {
        assert_passes(bounces(&BOUNCES[1..2], 48, &cpu()));
        assert_passes(spread(&FILMED[3..4], 32, &cpu()));
    }
}
