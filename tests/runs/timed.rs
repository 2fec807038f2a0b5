//! Formulas in time, and two fluids on one face: on every backend, over slabs, and through resumes and stages.

use crate::common::gpu::has_gpu;
use crate::common::{Workspace, assert_has};

/// It has `t` wherever that may stand, and a jump. All are at their extremes before t = 8.
const EVERYTHING: &str = r#"
liquid = { density = 1, viscosity = 0.3 }
ambient = { density = 0.5, viscosity = 0.1 }
interface.tension = 0.3
drop = [{ shape = "sphere", center = [20, 14], radius = 7 }]
output = { frames = false, series = 2, fields = 8 }
time.end = 16

[domain]
size = [24, 28]
cells = [24, 28]
gravity = ["0.002 * sin(t)", -0.001]
body_force = [0, "0.003 * pulse(t - 7, 2)"]

[boundary]
x_min = { contact_angle = "90 + 20 * cos(t)" }
x_max = { velocity = [0, "0.05 * sin(y/4 - t)"], contact_angle = "80 + 20 * sin(t)" }
y_min = { type = "inlet", velocity = ["0.01 * sin(t)", "0.05 * ramp(t, 3)"], fluid = "9.3 - x" }
y_max = { type = "pressure", value = "0.02 * sin(t + x/20)" }

[[solid]]
shape = "sphere"
center = [11, 14.2]
radius = 4
contact_angle = "70 + y * sin(t)^2"
slip_length = 0.5
velocity = ["0.01 * (y - 14.2) * sin(t)", "0.01 * (11 - x) * sin(t)"]
"#;

/// A kick of 0.01 on a fluid that walls bring back to rest in a time of about 6.
const KICK: &str = r#"
domain = { size = [4, 8], cells = [4, 8], body_force = ["pulse(t - 500, 0.01)", 0] }
liquid = { density = 1, viscosity = 1 }
boundary.x = "periodic"
output.frames = false
"#;

const FRICTION: [&str; 2] = ["", "solid.0.friction=0.5"];

fn workspace() -> Workspace {
    Workspace::with(&[("a.toml", EVERYTHING), ("kick.toml", KICK)])
}

#[track_caller]
fn assert_close(work: &Workspace, [a, b]: [&str; 2], bound: f64) {
    for column in ["step", "liquid_volume", "kinetic_energy", "wetted_area", "solid_1_force_x", "pressure_drop"] {
        let [a, b] = [a, b].map(|folder| work.last(folder, column));
        assert!((a / b - 1.0).abs() < bound, "{column}: {a} and {b}");
    }
}

#[test]
fn a_run_that_is_made_longer_repeats_an_unbroken_one() {
    let work = workspace();
    for laws in FRICTION {
        work.run(&format!("a.toml {laws} --out whole --overwrite"), 0);
        work.run(&format!("a.toml {laws} time.end=8 --out a --overwrite"), 0);
        work.run(&format!("a.toml {laws} --out a --resume"), 0);
        work.assert_same("a", "whole");
    }
    work.run("whole/case.toml --out again", 0);
    work.assert_same("again", "whole");
}

#[test]
fn slabs_give_what_one_does() {
    let work = workspace();
    for laws in FRICTION {
        let case = format!("a.toml {laws} solver.tolerance=1e-12 --precision f64 --overwrite");
        work.run(&format!("{case} --out whole"), 0);
        work.run(&format!("{case} --out cut --slabs 3"), 0);
        assert_close(&work, ["cut", "whole"], 1e-7);
    }
}

#[test]
fn the_gpu_gives_what_the_cpu_does_and_resumes() {
    if !has_gpu() {
        return;
    }
    let (work, case) = (workspace(), "a.toml solid.0.friction=0.5 time.step=0.25");
    work.run(&format!("{case} --out cpu"), 0);
    work.run(&format!("{case} --backend gpu --out gpu"), 0);
    assert_close(&work, ["gpu", "cpu"], 1e-3);
    work.run(&format!("{case} --backend gpu --out a time.end=8"), 0);
    work.run(&format!("{case} --backend gpu --out a --resume"), 0);
    work.assert_same("a", "gpu");
    work.run(&format!("{case} --backend gpu --out cut --slabs 2"), 0);
    assert_close(&work, ["cut", "cpu"], 1e-3);
}

#[test]
fn steady_waits_for_a_later_pulse() {
    let work = workspace();
    for (end, out) in [("end=1e4", "a"), ("steps=100000", "b")] {
        work.run(&format!("kick.toml time={{{end},steady=1e-3}} --out {out}"), 0);
        assert_eq!(work.summary(out)["status"], "steady");
        assert!((501.0..2000.0).contains(&work.last(out, "time")));
    }
    let said = work.run("kick.toml time={end=20,steady=1e-3} domain.body_force=['sin(t)',0] --out c", 0);
    assert_has(&said, &["`steady` will not be met"]);
}

#[test]
fn stages_share_the_runs_time() {
    let work = workspace();
    // The second formula has no value before its stage. Its integral over that is 2/3.
    let stages = "stage=[{duration=600},{duration=1,set.domain.body_force=['sqrt(t-600)',0]}]";
    work.run(&format!("kick.toml boundary.y=periodic {stages} --out a"), 0);
    assert!((work.last("a", "liquid_velocity_x") / (0.01 + 2.0 / 3.0) - 1.0).abs() < 2e-3);
}

#[test]
fn what_cannot_be_is_refused_before_the_run() {
    let work = workspace();
    for (settings, cause) in [
        ("initial.velocity=['t',0]", "cannot change in time"),
        ("boundary.y_min.fluid='x-t'", "cannot change in time"),
        ("boundary.y_min.fluid=liqiud", "did you mean \"liquid\""),
        ("boundary.y_max={type='pressure',passes='liquid',fluid='x-3'}", "only that fluid"),
        ("domain.gravity=['x*t',0]", "not with x, y or z"),
        ("boundary.y_min={type='inlet',flow_rate='x'}", "not with x, y or z"),
        ("boundary.y_max.value='sqrt(10-t)'", "NaN when t = 16"),
        ("boundary.y_max.value='sqrt(abs(t-9.1)-1e-6)'", "NaN when t = 9."),
        ("solid.0.contact_angle='90+100*pulse(t-9.1,1e-6)'", "but is 190.0 when t = 9.1"),
        ("time={steps=10} boundary.y_max.value='t'", "grows for ever"),
        ("boundary.x_min.velocity=['sin(t)',0]", "to shake the box"),
        ("solver.scheme=explicit", "default `scheme`"),
    ] {
        assert_has(&work.run(&format!("a.toml {settings} --out a"), 2), &[cause]);
    }
    assert_has(&work.run("kick.toml time={end=600,step=7} --out a", 0), &["too long for what a formula does"]);
}
