//! Drops that cross a periodic box, on which no force acts. They have a radius of 16 cells.

use glam::DVec2;

use crate::verify::harness::{Bench, largest, sample, times, total_energy};
use crate::verify::report::{Bound, Report};
use crate::{Result, Simulation};

fn momentum(simulation: &mut Simulation) -> Result<DVec2> {
    let case = simulation.case();
    let densities = [case.liquid, case.two_phase.as_ref().map_or(case.liquid, |two| two.ambient)].map(|it| it.density);
    let (saturation, mut sum) = (simulation.diagnostic("saturation")?, DVec2::ZERO);
    for (fluid, mass) in [("liquid", densities[0] * saturation), ("ambient", densities[1] * (1.0 - saturation))] {
        let [x, y] = ["x", "y"].map(|axis| simulation.diagnostic(&format!("{fluid}_velocity_{axis}")));
        sum += mass * DVec2::new(x?, y?);
    }
    Ok(sum)
}

/// Equal fluids, in cell units.
pub(crate) fn in_a_stream(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for velocity in [[0.008, 0.006], [0.01, 0.0], [0.0007, 0.0007], [-0.03, 0.095]] {
        let mut simulation = bench.start(&format!(
            "domain = {{ size = [64, 64], cells = [64, 64] }}
             liquid = {{ density = 1, viscosity = 0.1 }}
             ambient = {{ density = 1, viscosity = 0.1 }}
             interface.tension = 1
             boundary = {{ x = 'periodic', y = 'periodic' }}
             drop = [{{ shape = 'sphere', center = [32.3, 31.9], radius = 16 }}]
             initial.velocity = {velocity:?}
             time.steps = 1"
        ))?;
        simulation.run_until(2000.0)?;
        let (what, first) = (format!("{velocity:?}: mean speed at t = 2000"), DVec2::from(velocity));
        let speed = momentum(&mut simulation)?.dot(first.normalize());
        report.check(what, speed, first.length(), Bound::Percent(1.5), "conservation");
    }
    Ok(report)
}

/// Water of radius 1 mm, through still air, over 20 radii.
pub(crate) fn thrown_through_air(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (speed, degrees) in [(5.0, 0f64), (5.0, 45.0), (10.0, 30.0), (20.0, 0.0), (20.0, 37.0)] {
        let [x, y] = (speed * DVec2::from_angle(degrees.to_radians())).to_array();
        let inside = "(0.5 - 0.5*tanh((sqrt(x^2 + y^2) - 1.3e-3) * 2e4))";
        let mut simulation = bench.start(&format!(
            "domain = {{ origin = [-3.02e-3, -2.99e-3], size = [6e-3, 6e-3], cells = [96, 96] }}
             liquid = {{ density = 998, viscosity = 1e-3 }}
             ambient = {{ density = 1.2, viscosity = 1.8e-5 }}
             interface.tension = 0.072
             boundary = {{ x = 'periodic', y = 'periodic' }}
             drop = [{{ shape = 'sphere', center = [0, 0], radius = 1e-3 }}]
             initial.velocity = ['{x} * {inside}', '{y} * {inside}']
             time.steps = 1"
        ))?;
        let rows = sample(&mut simulation, &times(0.02 / speed, 20), |it| Ok((total_energy(it)?, momentum(it)?)))?;
        let (energies, momenta): (Vec<f64>, Vec<DVec2>) = rows.into_iter().unzip();
        let name = format!("{speed} m/s at {degrees}°");
        let most = largest(energies[1..].iter().copied()) / energies[0];
        report.check(format!("{name}: greatest later energy / first"), most, 1.0, Bound::Below, "second law");
        let change = largest(momenta.iter().map(|it| it.distance(momenta[0]))) / momenta[0].length();
        report.check(format!("{name}: relative change of momentum"), change, 0.0, Bound::Within(2e-3), "conservation");
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_drop_does_not_slow_its_stream() {
        assert_passes(in_a_stream(&cpu()));
    }

    #[test]
    fn a_thrown_drop_keeps_its_momentum_and_gains_no_energy() {
        assert_passes(thrown_through_air(&cpu()));
    }
}
