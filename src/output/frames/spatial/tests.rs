use std::f64::consts::PI;

use super::*;
use crate::output::test_simulation;

const BALLS: &str = "
    domain = { size = [32, 32, 32], cells = [32, 32, 32] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 1 }
    interface.tension = 1
    boundary = { x = 'symmetry', y = 'symmetry', z = 'symmetry' }
    solid = [{ shape = 'sphere', center = [16, 8, 16], radius = 5 }]
    drop = [{ shape = 'sphere', center = [16, 23, 16], radius = 7 }]
    time.steps = 1
    output.view.pixels = 196";

/// Smoothing and interpolation blur a solid with a variance of 3/4, and take twice that off a ball's squared radius.
const SOLID: f64 = 25.0 - 1.5;

fn picture(settings: &[&str]) -> Canvas {
    let mut simulation = test_simulation(BALLS, settings);
    Spatial::new(&mut simulation).unwrap().draw(&mut simulation).unwrap()
}

/// The areas, in cells, of the blue and of the warm pixels in a view along an axis, which has 6 pixels a cell.
fn areas(settings: &[&str]) -> [f64; 2] {
    let canvas = picture(&[&["output.camera.elevation=0"], settings].concat());
    let count = |test: fn(i32) -> bool| {
        canvas.pixels.iter().filter(|[red, _, blue]| test(i32::from(*blue) - i32::from(*red))).count() as f64 / 36.0
    };
    [count(|excess| excess > 40), count(|excess| excess < -3)]
}

#[track_caller]
fn assert_discs(areas: [f64; 2], squared_radii: [f64; 2]) {
    // The pixels of an outline may count for either side, which moves a radius by up to a sixth of a cell.
    let is_close = |n: usize| (areas[n] / PI - squared_radii[n]).abs() <= (squared_radii[n].sqrt() / 3.0).max(0.8);
    assert!(is_close(0) && is_close(1), "{:?} for {squared_radii:?}", areas.map(|area| area / PI));
}

#[test]
fn balls_cover_their_discs_and_hide_what_is_behind() {
    assert_discs(areas(&["output.camera.azimuth=90"]), [49.0, SOLID]);
    assert_discs(areas(&["output.camera.azimuth=180"]), [49.0, 0.0]);
    assert_discs(areas(&["output.camera.azimuth=0"]), [49.0 - SOLID, SOLID]);
    assert_discs(areas(&["output.camera={elevation=0, azimuth=180, zoom=2}"]), [4.0 * 49.0, 0.0]);
}

#[test]
fn a_solid_can_be_seen_through_cut_away_or_hidden() {
    for style in ["see_through", "hidden"] {
        assert_discs(areas(&["output.camera.azimuth=0", &format!("output.view.solid={style}")]), [49.0, 0.0]);
    }
    // The near quarter holds the half of the solid with x above 16.
    assert_discs(
        areas(&["output.camera.azimuth=0.1", "output.view.solid=cut_away"]),
        [49.0 - SOLID / 2.0, SOLID / 2.0],
    );
    // The far wall of a container shows around the drop.
    let cavity = "solid.0={shape='sphere', center=[16,16,16], radius=15, invert=true}";
    assert_discs(areas(&["output.camera.azimuth=0", cavity]), [49.0, 225.0 - 49.0]);
}

#[test]
fn a_quarter_and_its_mirror_images_look_like_the_whole() {
    let balls = ["solid.0.center=[16,16,9]", "drop.0.center=[16,16,18]"];
    let quarter = ["domain={origin=[16,0,0], size=[16,16,32], cells=[16,16,32]}"];
    let [whole, mirrored] = [picture(&balls), picture(&[&balls[..], &quarter].concat())];
    assert!(whole.pixels.iter().filter(|[red, _, blue]| blue.saturating_sub(*red) > 40).count() > 2000);
    assert_eq!(whole.width, mirrored.width);
    // On an outline, one of a pixel's five rays may graze the other way, as its steps start afresh at a mirror.
    let differ = |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|c| a[c].abs_diff(b[c]) > 255 / 5);
    assert_eq!(whole.pixels.iter().zip(&mirrored.pixels).filter(differ).count(), 0);
}
