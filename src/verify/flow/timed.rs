//! Conditions that change in time. Lengths are in cells.

use std::f64::consts::{PI, TAU};

use crate::verify::harness::{Bench, centres, largest, times};
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

/// Two slow fluids, whose step is about 80 while nothing moves.
const INLET: &str = "
    domain = { size = [24, 16], cells = [24, 16] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 0.5, viscosity = 0.3 }
    interface.tension = 0.02
    boundary.x_max = 'pressure'
    time.end = 200";

/// Its period is 200, and Stokes's layer 8 thick.
const FLOOR: &str = "
    domain = { origin = [0, 0], size = [4, 64], cells = [4, 64] }
    liquid = { density = 1, viscosity = 1.0053096491487339 }
    boundary = { x = 'periodic', y_max = 'symmetry' }
    wetting.velocity = ['0.1 * cos(2*pi*t/200)', 0]
    initial.velocity = ['0.1 * exp(-y/8) * cos(y/8)', 0]
    time.end = 400";
const IMMERSED: [&str; 2] = ["domain.origin=[0, -2.3]", "solid=[{ shape = 'plane', point = [0, 0], normal = [0, 1] }]"];

/// Womersley's number is 5, on half its width.
const CHANNEL: &str = "
    domain = { size = [8, 32], cells = [8, 32] }
    liquid = { density = 2, viscosity = 0.64 }
    boundary.x = 'periodic'
    time.end = 400";
/// Each is a force of 0.002 sin(2πt/200) on a volume.
const DRIVES: [(&str, &str); 3] = [
    ("body force", "domain.body_force=['0.002 * sin(2*pi*t/200)', 0]"),
    ("gravity", "domain.gravity=['0.001 * sin(2*pi*t/200)', 0]"),
    ("pressure", "boundary.x={ type = 'pressure', value = '100 + (0.01 - 0.002*x) * sin(2*pi*t/200)' }"),
];

const DROP: &str = "
    domain = { size = [40, 32], cells = [40, 32] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 0.5 }
    interface.tension = 1
    boundary.x_min = 'symmetry'
    wetting.slip_length = 2
    drop = [{ shape = 'sphere', center = [0, 0], radius = 18 }]
    time.end = 3000";

fn inlet(rate: &str) -> String {
    format!("boundary.x_min={{ type = 'inlet', flow_rate = '{rate}' }}")
}

pub(crate) fn injection(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let cube = "domain={ size = [12, 8, 6], cells = [12, 8, 6] }";
    let post = "solid=[{ shape = 'sphere', center = [0.7, 6.3], radius = 3, contact_angle = 70 }]";
    for (what, setting, rate, integral) in [
        ("a sine, past a solid", post, "0.3 * (1 + sin(t/20))", 60.0 + 6.0 * (1.0 - 10f64.cos())),
        ("a ramp from nothing", "solid=[]", "0.004 * t", 80.0),
        ("a half wave, in 3D", cube, "sin(pi*t/200)", 400.0 / PI),
    ] {
        let mut simulation = bench.with([setting, &inlet(rate)]).start(INLET)?;
        let before = simulation.diagnostic("liquid_volume")?;
        simulation.run_until(200.0)?;
        let gained = simulation.diagnostic("liquid_volume")? - before;
        report.check(format!("{what}: volume gained"), gained, integral, Bound::Percent(0.2), "the rate's integral");
    }
    Ok(report)
}

/// Each lasts about 1e-4 of its run. It goes through a nozzle, which makes it four times as fast.
pub(crate) fn short_pulses(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let nozzle = "solid=[{ shape = 'formula', distance = 'max(abs(x - 15) - 3, 2.5 - abs(y - 8))' }]";
    for (what, rate, integral) in [
        ("Gaussian", "5 * exp(-((t - 61234.5)/5)^2)", 25.0 * PI.sqrt()),
        ("square", "5 * pulse(t - 61234.5, 10)", 50.0),
        ("two signs", "2.5 * (sign(t - 61234.5) - sign(t - 61244.5))", 50.0),
    ] {
        let mut simulation = bench.with(["time.end=1e5", nozzle, &inlet(rate)]).start(INLET)?;
        let (before, mut courant) = (simulation.diagnostic("liquid_volume")?, 0.0_f64);
        simulation.run_until(6e4)?;
        while simulation.time() < 6.2e4 {
            simulation.advance(1e5, 1)?;
            courant = courant.max(simulation.diagnostic("max_speed")? * simulation.last_step());
        }
        let gained = simulation.diagnostic("liquid_volume")? - before;
        report.check(format!("{what}: volume gained"), gained, integral, Bound::Percent(0.2), "the rate's integral");
        report.check(format!("{what}: largest Courant number"), courant, 0.4501, Bound::Below, "the scheme's limit");
    }
    for (what, force, impulse) in [
        ("Gaussian force", "exp(-((t - 300)/0.02)^2)", 0.02 * PI.sqrt()),
        ("a small kick after a large one", "pulse(t - 100, 1e-4) * 100 + pulse(t - 300, 0.04)", 0.05),
    ] {
        let drive = format!("domain.body_force=['{force}', 0]");
        let mut simulation = bench.with(["boundary.y=periodic", &drive]).start(CHANNEL)?;
        simulation.run_until(400.0)?;
        let momentum = 2.0 * simulation.diagnostic("liquid_velocity_x")?;
        report.check(
            format!("{what}: momentum gained"),
            momentum,
            impulse,
            Bound::Percent(0.2),
            "the force's integral",
        );
    }
    Ok(report)
}

/// The largest error of u over the run, in cells that no wall cuts, against `exact` of y and t.
fn worst_error(bench: &Bench, case: &str, exact: impl Fn(f64, f64) -> f64) -> Result<f64> {
    let (mut simulation, mut errors) = (bench.start(case)?, Vec::new());
    for time in times(400.0, 13) {
        simulation.run_until(time)?;
        let cells = centres(&simulation).into_iter().zip(simulation.field(Quantity::Velocity(0))?);
        errors.extend(cells.filter(|(centre, _)| centre.y > 0.49).map(|(centre, u)| u - exact(centre.y, time)));
    }
    Ok(largest(errors))
}

pub(crate) fn stokes_layer(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (what, settings) in [("the box's floor", &[][..]), ("an immersed floor", &IMMERSED)] {
        let exact = |y: f64, time: f64| 0.1 * (-y / 8.0).exp() * (TAU * time / 200.0 - y / 8.0).cos();
        let error = worst_error(&bench.with(settings.iter().copied()), FLOOR, exact)? / 0.1;
        report.check(format!("{what}: largest error, over its speed"), error, 0.02, Bound::Below, "Stokes");
    }
    Ok(report)
}

/// From rest, so each mode of the channel has a transient beside Womersley's solution.
pub(crate) fn womersley(bench: &Bench) -> Result<Report> {
    let (mut report, omega) = (Report::default(), TAU / 200.0);
    let exact = |y: f64, time: f64| {
        let mode = |n: f64| {
            let (decay, (sine, cosine)) = (0.32 * (n * PI / 32.0).powi(2), (omega * time).sin_cos());
            let swing =
                (decay * sine - omega * cosine + omega * (-decay * time).exp()) / (decay * decay + omega * omega);
            0.004 / (n * PI) * (n * PI * y / 32.0).sin() * swing
        };
        (1..100).step_by(2).map(|n| mode(n.into())).sum()
    };
    for (what, drive) in DRIVES {
        let error = worst_error(&bench.with([drive]), CHANNEL, exact)? / (0.001 / omega);
        report.check(format!("{what}: largest error, over the core's swing"), error, 0.01, Bound::Below, "Womersley");
    }
    Ok(report)
}

/// From how a result changes as a fixed step is halved twice.
pub(crate) fn order(bench: &Bench) -> Result<Report> {
    let (mut report, energy) = (Report::default(), "kinetic_energy");
    let wave = "wetting.velocity=['0.05 * sin(2*pi*(x/16 - t/200)) * ramp(t, 40)^2', 0]";
    let wide = ["domain={ size = [16, 16], cells = [16, 16] }", "initial={}", wave];
    let rate = inlet("0.5 * sin(t/30)^2");
    // The play of a thin interface's ghosts would hide the step's error.
    let turning = ["wetting.contact_angle='90 - 30 * sin(t/8)^2'", "interface.preserve_volume=false"];
    for (what, case, settings, column, step, end) in [
        ("a shaken floor", FLOOR, &[][..], energy, 8.0, 160.0),
        ("a wave along a floor", FLOOR, &wide, energy, 8.0, 160.0),
        ("a body force", CHANNEL, &[DRIVES[0].1], energy, 8.0, 160.0),
        ("a pressure", CHANNEL, &[DRIVES[2].1], energy, 8.0, 160.0),
        ("a flow rate", INLET, &[rate.as_str()], "liquid_volume", 8.0, 160.0),
        ("a contact angle, classic flux", DROP, &turning, "wetted_area", 1.6, 16.0),
    ] {
        let result = |parts: f64| {
            let step = format!("time.step={}", step / parts);
            let mut simulation = bench.with([settings, &[&step]].concat()).start(case)?;
            simulation.run_until(end).and_then(|()| simulation.diagnostic(column))
        };
        let [coarse, middle, fine] = [result(1.0)?, result(2.0)?, result(4.0)?];
        let order = ((coarse - middle) / (middle - fine)).log2();
        report.check(format!("{what}: order"), order, 1.8, Bound::Above, "second order");
    }
    Ok(report)
}

/// As in electrowetting: the angle falls and holds, and then jumps up.
pub(crate) fn switched_angle(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let angle = "wetting.contact_angle='90 - 30 * ramp(t - 50, 200) + 60 * step(t - 1500)'";
    let immersed = ["domain.origin=[0, -2.3]", IMMERSED[1]];
    for (what, settings) in [("the box's floor", &[][..]), ("an immersed floor", &immersed)] {
        let mut simulation = bench.with([settings, &[angle]].concat()).start(DROP)?;
        for (time, expected) in [(1490.0, 60.0), (3000.0, 120.0)] {
            simulation.run_until(time)?;
            let angle = simulation.diagnostic("apparent_angle")?;
            report.check(format!("{what}: angle at t = {time}"), angle, expected, Bound::Within(2.0), "Young");
        }
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_flow_rate_injects_its_integral_however_short() {
        assert_passes(injection(&cpu()));
        assert_passes(short_pulses(&cpu()));
    }

    #[test]
    fn oscillations_follow_stokes_and_womersley() {
        assert_passes(stokes_layer(&cpu()));
        assert_passes(womersley(&cpu()));
    }

    #[test]
    fn formulas_in_time_are_second_order() {
        assert_passes(order(&cpu()));
    }

    #[test]
    fn a_drop_follows_its_angle() {
        assert_passes(switched_angle(&cpu()));
    }
}
