//! Axisymmetric cases, and drops with a velocity of their own.

use std::f64::consts::PI;

use crate::common::gpu::has_gpu;
use crate::common::{Workspace, assert_has};

/// A drop is thrown at a bead in a stream, which enters below and leaves above and at the side.
const BEAD: &str = r#"
domain = { axisymmetric = true, size = [20, 36], cells = [20, 36], gravity = [0, -0.001] }
liquid = { density = 1, viscosity = 0.3 }
ambient = { density = 0.2, viscosity = 0.05 }
interface.tension = 0.3
boundary.y_min = { type = "inlet", flow_rate = "12 * ramp(t, 4)", fluid = "5.3 - x", scalars.T.value = 1 }
boundary.y_max = "pressure"
boundary.x_max = { type = "pressure", value = "0.0002 * (36 - y)" }
solid = [{ shape = "sphere", center = [0, 14.2], radius = 6, contact_angle = 60, slip_length = 0.5 }]
drop = [{ shape = "sphere", center = [0, 24], radius = 7, velocity = [0, -0.1] }]
scalar = [{ name = "T", diffusivity = 0.1, initial = "x / 20" }]
wetting.scalars.T = { transfer = 0.1, value = 2 }
output = { frames = 8, series = 2, fields = 8 }
time.end = 16
"#;

/// A drop on a floor, with a contact radius of 14 and an angle of 90°.
const CAP: &str = r#"
domain = { axisymmetric = true, size = [28, 24], cells = [28, 24] }
liquid = { density = 1, viscosity = 1 }
ambient = { density = 1, viscosity = 0.3 }
interface.tension = 1
wetting.slip_length = 2
drop = [{ shape = "sphere", center = [0, 0], radius = 14 }]
output.frames = false
time.end = 1200
"#;

const THROWN: &str = r#"
domain = { size = [4e-3, 6e-3], cells = [48, 72] }
liquid = { density = 998, viscosity = 1e-3 }
ambient = { density = 1.2, viscosity = 1.8e-5 }
interface.tension = 0.072
boundary.x = "symmetry"
drop = [{ shape = "sphere", center = [0, 3e-3], radius = 1e-3, velocity = [0, -0.5] }]
output.frames = false
time.end = 2e-4
"#;

const LAWS: [&str; 3] = [
    "",
    "solid.0.friction=0.5",
    "solid.0={shape='sphere',center=[0,14.2],radius=6,advancing_angle=70,receding_angle=40}",
];

fn workspace() -> Workspace {
    Workspace::with(&[("a.toml", BEAD), ("cap.toml", CAP), ("thrown.toml", THROWN)])
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, bound: f64) {
    assert!((measured / expected - 1.0).abs() < bound, "{measured} is not {expected}");
}

#[track_caller]
fn assert_close(work: &Workspace, [a, b]: [&str; 2], bound: f64) {
    for column in ["liquid_volume", "kinetic_energy", "wetted_area", "solid_1_force_y", "flow_rate_x_max", "T_mean"] {
        assert_near(work.last(a, column), work.last(b, column), bound);
    }
}

#[test]
fn what_enters_is_that_of_the_whole_revolution() {
    let work = workspace();
    work.run("a.toml --out a", 0);
    let rate = |face: &str| work.last("a", &format!("flow_rate_{face}"));
    assert_near(rate("y_min"), 12.0, 1e-5);
    assert_near(rate("y_max") + rate("x_max"), -12.0, 1e-3);
    let (share, volumes) = ((5.3_f64 / 20.0).powi(2), work.column("a", "liquid_volume"));
    assert_near(work.last("a", "liquid_flow_rate_y_min"), 12.0 * share, 2e-3);
    assert_near(volumes[volumes.len() - 1] - volumes[0], 12.0 * 14.0 * share, 1e-2);
    work.run("a.toml boundary.x_max={type='inlet',velocity=[-0.01,0],fluid='ambient'} --out b", 0);
    assert_near(work.last("b", "flow_rate_x_max"), 0.01 * 2.0 * PI * 20.0 * 36.0, 1e-5);
}

#[test]
fn slabs_and_a_resume_give_what_one_run_does() {
    let work = workspace();
    for laws in LAWS {
        let case = format!("a.toml {laws} time.end=24 solver.tolerance=1e-12 --precision f64");
        work.run(&format!("{case} --out whole --overwrite"), 0);
        work.run(&format!("{case} --out cut --slabs 3 --overwrite"), 0);
        assert_close(&work, ["cut", "whole"], 1e-7);
        work.run(&format!("{case} time.end=16 --out a --overwrite"), 0);
        work.run(&format!("{case} --out a --resume"), 0);
        work.assert_same("a", "whole");
    }
}

#[test]
fn the_gpu_gives_what_the_cpu_does() {
    if !has_gpu() {
        return;
    }
    let (work, case) = (workspace(), "a.toml solid.0.friction=0.5 time.step=0.25");
    work.run(&format!("{case} --out cpu"), 0);
    work.run(&format!("{case} --backend gpu --slabs 2 --out gpu"), 0);
    assert_close(&work, ["gpu", "cpu"], 1e-3);
}

#[test]
fn a_cap_settles_at_its_angle_or_stays_pinned() {
    let work = workspace();
    // A hemisphere's volume, as a cap at 60°, wets this many times the area.
    let spread = 0.75 * (2.0_f64 / 0.625).powf(2.0 / 3.0);
    for (laws, growth) in [
        ("wetting.contact_angle=60", spread),
        ("wetting.contact_angle=60 wetting.friction=0.5", spread),
        ("wetting.advancing_angle=60 wetting.receding_angle=30", spread),
        ("wetting.advancing_angle=120 wetting.receding_angle=30", 1.0),
    ] {
        work.run(&format!("cap.toml {laws} --out a --overwrite"), 0);
        assert_near(work.last("a", "wetted_area"), growth * PI * 14.0 * 14.0, 0.025);
    }
}

#[test]
fn the_liquid_is_kept_to_rounding() {
    let work = workspace();
    let bead = "solid=[{shape='sphere',center=[0,1.3],radius=7,contact_angle=40}]";
    work.run(&format!("cap.toml {bead} --precision f64 --out a"), 0);
    assert_near(work.last("a", "liquid_volume"), work.column("a", "liquid_volume")[0], 1e-11);
}

#[test]
fn a_picture_and_a_mesh_give_their_sections() {
    let work = workspace();
    // A solid ring from a radius of 14 to the wall, over half the height.
    let picture = image::GrayImage::from_fn(28, 24, |x, y| image::Luma([if x >= 14 && y >= 12 { 0 } else { 255 }]));
    picture.save(work.path("ring.png")).unwrap();
    let corners = (0..8).map(|n| format!("v {} {} {}\n", [14, 30][n & 1], [-2, 12][n >> 1 & 1], [-5, 5][n >> 2]));
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    work.write("ring.obj", corners.collect::<String>() + faces);
    for solid in ["path='ring.png',inside='dark'", "path='ring.obj'"] {
        work.run(&format!("cap.toml solid=[{{shape='file',{solid}}}] time={{steps=1}} --out a --overwrite"), 0);
        assert_near(work.summary("a")["porosity"].as_f64().unwrap(), 1.0 - 0.5 * 0.75, 5e-3);
    }
}

#[test]
fn a_drop_or_a_bubble_starts_at_its_own_speed() {
    let work = workspace();
    let bubble = "drop=[] initial.fill=liquid bubble=[{shape='sphere',center=[0,3e-3],radius=1e-3,velocity=[0,-0.5]}]";
    let round = "boundary={} domain.axisymmetric=true";
    let paper = "solver.scheme=explicit time={steps=2}";
    for (settings, fluid) in [("", "liquid"), (round, "liquid"), (paper, "liquid"), (bubble, "ambient")] {
        work.run(&format!("thrown.toml {settings} --out a --overwrite"), 0);
        let speeds = work.column("a", &format!("{fluid}_velocity_y"));
        // The interface's outer half is part of the flow around it, which goes the other way at the waist.
        assert_near(speeds[0], -0.5, if fluid == "liquid" { 0.02 } else { 0.15 });
        assert_near(speeds[speeds.len() - 1], speeds[0], 0.1);
    }
}

#[test]
fn what_has_no_axis_is_refused() {
    let work = workspace();
    for (settings, cause) in [
        ("domain.gravity=[1,0]", "along the axis"),
        ("domain.body_force=['sin(t)',0]", "along the axis"),
        ("boundary.x_min=wall", "axis"),
        ("boundary.x=periodic", "axis"),
        ("domain.origin=[1,0]", "annulus"),
        ("domain.size=[28,24,4] domain.cells=[28,24,4]", "planar grid"),
        ("solver.scheme=explicit", "axisymmetric"),
    ] {
        assert_has(&work.run(&format!("cap.toml {settings} --out a"), 2), &[cause]);
    }
}
