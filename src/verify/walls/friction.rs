//! A contact line whose friction dominates moves at 3σ (cos θ − cos θ_now) / (2√2 μ_f sin θ_now). Lengths are in cells.

use glam::DVec3;

use super::spreading::HALF_DOMAIN;
use crate::verify::contour::{crossings, fit_sphere};
use crate::verify::harness::{Bench, largest, sample};
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

/// 250 times the viscosity.
const FRICTION: f64 = 50.0;
const TIMES: [f64; 3] = [100.0, 200.0, 300.0];

/// Half a drop on the floor of the box, or a whole one on a plane with this tilt. It starts at 90 degrees.
fn speed(report: &mut Report, scheme: &str, angle: f64, tilt: Option<f64>, bench: &Bench) -> Result<()> {
    let (sine, cosine) = tilt.unwrap_or(0.0).to_radians().sin_cos();
    let (origin, cells) = if tilt.is_some() { ([-40, -16], [80, 50]) } else { ([0, 0], [40, 36]) };
    let solid = tilt
        .map_or(String::new(), |_| format!("{{ shape = 'plane', point = [0, 0], normal = [{}, {cosine}] }}", -sine));
    let text = format!(
        "domain = {{ origin = {origin:?}, size = {cells:?}, cells = {cells:?} }}
         liquid = {{ density = 0.1, viscosity = 0.2 }}
         ambient = {{ density = 0.01, viscosity = 0.02 }}
         interface.tension = 1
         wetting = {{ contact_angle = {angle}, friction = {FRICTION} }}
         boundary.x_min = 'symmetry'
         solid = [{solid}]
         drop = [{{ shape = 'sphere', center = [0, 0], radius = 20 }}]
         solver.scheme = '{scheme}'
         time.steps = 1"
    );
    let up = DVec3::new(-sine, cosine, 0.0);
    let cap = |simulation: &mut Simulation| {
        let mut points = crossings(simulation)?;
        points.retain(|point| point.dot(up) > 2.0);
        let (centre, radius) = fit_sphere(&points);
        let now = (-centre.dot(up) / radius).acos();
        Ok((now, radius * now.sin()))
    };
    let caps = sample(&mut bench.start(&text)?, &TIMES, cap)?;
    let law =
        |n: usize| 3.0 * (angle.to_radians().cos() - caps[n].0.cos()) / (8f64.sqrt() * FRICTION * caps[n].0.sin());
    let (measured, expected) =
        ((caps[2].1 - caps[0].1) / (TIMES[2] - TIMES[0]), (law(0) + 4.0 * law(1) + law(2)) / 6.0);
    let floor = tilt.map_or("box wall".into(), |tilt| format!("plane tilted {tilt}°"));
    report.check(
        format!("{scheme}, {angle}°, {floor}: mean speed"),
        measured,
        expected,
        Bound::Percent(10.0),
        "wall law",
    );
    Ok(())
}

fn speeds(schemes: &[&str], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for scheme in schemes {
        speed(&mut report, scheme, 45.0, None, bench)?;
        speed(&mut report, scheme, 135.0, Some(20.0), bench)?;
    }
    Ok(report)
}

pub(crate) fn by_default(bench: &Bench) -> Result<Report> {
    let mut report = speeds(&["conservative"], bench)?;
    for scheme in ["conservative", "explicit", "semi_implicit"] {
        let run = |friction: &str| {
            let mut simulation = bench
                .with([&format!("solver.scheme={scheme}"), "domain.cells=[64,64]", friction])
                .start(HALF_DOMAIN)?;
            simulation.run_to_step(100)?;
            Ok((simulation.field(Quantity::Phase)?, simulation.time()))
        };
        let ((slight, time), (none, static_time)) = (run("wetting.friction=1e-8")?, run("wetting.friction=0")?);
        let difference = largest(slight.iter().zip(none).map(|(a, b)| a - b));
        report.check(
            format!("{scheme}, friction 1e-8: largest change in C"),
            difference,
            0.0,
            Bound::Within(1e-3),
            "static law",
        );
        report.check(
            format!("{scheme}, friction 1e-8: time in 100 steps"),
            time,
            static_time,
            Bound::Percent(0.1),
            "static law",
        );
    }
    Ok(report)
}

pub(crate) fn in_the_papers_schemes(bench: &Bench) -> Result<Report> {
    speeds(&["explicit", "semi_implicit"], bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn friction_sets_the_speed_and_fades_to_the_static_law() {
        assert_passes(by_default(&cpu()));
    }
}
