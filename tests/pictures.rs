//! Previews, frames, meshes and reports, through the `meniscus` binary.

mod common;

use std::f64::consts::PI;
use std::fs;

use base64::Engine;
use common::{Workspace, assert_has};
use image::RgbImage;

const DROP: &str = r#"
title = "Oil & water <at> 60°"
domain = { size = [1, 1, 1], cells = [20, 20, 20] }
liquid = { density = 1, viscosity = 0.1 }
ambient = { density = 0.5, viscosity = 0.1 }
interface.tension = 1
wetting.contact_angle = 60
drop = [{ shape = "sphere", center = [0.5, 0.5, 0], radius = 0.35 }]
scalar = [{ name = "heat", diffusivity = 0.01, initial = "x" }]
time.steps = 3
output.view.pixels = 160
"#;

const PACK: &str = r#"
domain = { size = [1, 1, 1], cells = [12, 12, 12] }
liquid = { density = 1, viscosity = 1 }
solid = [{ shape = "sphere", center = [0.3, 0.5, 0.5], radius = 0.2 }]
time.steps = 1
output.camera = { azimuth = 0, elevation = 0 }
output.view.pixels = 204
"#;

/// Seen from the side, a unit of length is 100 pixels.
const ROUND: &str = r#"
domain = { size = [2, 4], cells = [32, 64], axisymmetric = true }
liquid = { density = 1, viscosity = 0.1 }
ambient = { density = 0.5, viscosity = 0.1 }
interface.tension = 1
boundary.y = "symmetry"
drop = [{ shape = "sphere", center = [0, 2.5], radius = 1 }]
time.steps = 4
output.camera.elevation = 0
output.view = { slice = false, pixels = 404 }
"#;

fn workspace() -> Workspace {
    Workspace::with(&[("drop.toml", DROP), ("pack.toml", PACK), ("round.toml", ROUND)])
}

impl Workspace {
    fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// The preview of the axisymmetric case with these settings.
    fn round(&self, settings: &[&str]) -> RgbImage {
        let settings: String = settings.iter().map(|setting| format!(" --set {setting}")).collect();
        self.meniscus(&format!("check round.toml --preview a.png{settings}"), 0);
        self.picture("a.png")
    }

    /// The number of frames in the animation that a report holds.
    fn frames_in(&self, report: &str) -> usize {
        let page = self.text(report);
        let data = page.split_once("data:image/gif;base64,").unwrap().1.split_once('"').unwrap().0;
        let bytes = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
        gif::Decoder::new(&bytes[..]).unwrap().into_iter().map(Result::unwrap).count()
    }
}

/// The mean position of the pixels that pass a test, from the middle of the top edge.
fn middle_of(picture: &RgbImage, test: impl Fn([u8; 3]) -> bool) -> [f64; 2] {
    let found: Vec<_> = picture.enumerate_pixels().filter(|pixel| test(pixel.2.0)).map(|(x, y, _)| [x, y]).collect();
    let [x, y] = [0, 1].map(|a| found.iter().map(|at| f64::from(at[a]) + 0.5).sum::<f64>() / found.len() as f64);
    [x - 0.5 * f64::from(picture.width()), y]
}

fn is_liquid([red, _, blue]: [u8; 3]) -> bool {
    blue.saturating_sub(red) > 40
}

fn is_solid([red, _, blue]: [u8; 3]) -> bool {
    red.saturating_sub(blue) > 3
}

/// At 100 pixels to a unit, and to within a pixel along the outline of a unit disc.
#[track_caller]
fn assert_area(picture: &RgbImage, test: fn([u8; 3]) -> bool, expected: f64) {
    let area = picture.pixels().filter(|pixel| test(pixel.0)).count() as f64 / 1e4;
    assert!((area - expected).abs() < 0.02 * PI, "{area} for {expected}");
}

#[test]
fn a_preview_is_the_first_frame() {
    let work = workspace();
    work.meniscus("check drop.toml --preview start.png", 0);
    assert!(!work.path("out").exists());
    work.meniscus("run drop.toml --backend cpu --out a", 0);
    assert!(work.picture("start.png") == work.picture("a/frames/frame_000000.png"));
    assert!(work.picture("start.png") != work.picture("a/frames/frame_000003.png"));
}

#[test]
fn a_preview_shows_where_a_solid_is() {
    let work = workspace();
    work.meniscus("check pack.toml --preview a.png", 0);
    work.meniscus("check pack.toml --preview b.png --set solid.0.center=[0.6,0.5,0.7]", 0);
    let [a, b] =
        ["a.png", "b.png"].map(|name| middle_of(&work.picture(name), |[red, _, blue]| red.saturating_sub(blue) > 5));
    // The box is 200 pixels wide, x runs to the right, and z runs up.
    assert!((a[0] + 40.0).abs() < 1.0 && (b[0] - 20.0).abs() < 1.0 && (a[1] - b[1] - 40.0).abs() < 1.0, "{a:?} {b:?}");
}

#[test]
fn a_preview_needs_a_png_in_a_folder_that_exists() {
    let work = workspace();
    assert!(work.meniscus("check drop.toml --preview pack.toml", 2).stderr.contains(".png"));
    assert_eq!(work.text("pack.toml"), PACK);
    assert!(work.meniscus("check drop.toml --preview nowhere/a.png", 2).stderr.contains("nowhere"));
}

#[test]
fn a_slice_takes_its_colours_from_the_bar() {
    let work = workspace();
    work.meniscus("check drop.toml --preview a.png --set output.view.color=heat --set output.view.range=[0,2]", 0);
    let picture = work.picture("a.png");
    for x in [0.25, 0.5, 0.75] {
        let pixel = picture.get_pixel(picture.width() / 2 - 80 + (160.0 * x) as u32, 80).0;
        let expected = colorous::VIRIDIS.eval_continuous(x / 2.0).as_array();
        assert!((0..3).all(|c| pixel[c].abs_diff(expected[c]) <= 3), "{pixel:?} for {expected:?}");
    }
}

#[test]
fn a_run_leaves_its_measures_meshes_and_report() {
    let work = workspace();
    work.meniscus("run drop.toml --backend cpu --out a --set output.mesh=true --set output.probes=[[0.5,0.5,0.1]]", 0);
    let (series, page) = (work.text("a/series.csv"), work.text("a/report.html"));
    for column in
        ["spreading_radius", "drop_height", "apparent_angle", "drop_count", "probe_1_pressure", "probe_1_heat"]
    {
        assert!(series.contains(column) && page.contains(&format!("<h3>{column}</h3><svg")), "{column}");
    }
    for part in ["<h1>Oil &amp; water &lt;at&gt; 60°</h1>", "Finished", "Ohnesorge", "contact_angle 60"] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!((page.matches("src=").count(), page.matches("href=").count()), (1, 0));
    assert_eq!(work.frames_in("a/report.html"), 4);
    assert!(fs::read(work.path("a/interface/interface_000003.ply")).unwrap().starts_with(b"ply\n"));

    work.meniscus("run drop.toml --backend cpu --out a --overwrite --set output.frames=false", 0);
    assert!(!work.path("a/interface").exists() && !work.text("a/report.html").contains("<img"));
}

#[test]
fn a_failed_or_killed_run_has_a_report_too() {
    let work = workspace();
    fs::create_dir(work.path("a")).unwrap();
    fs::write(work.path("a/interface"), "a file where the folder of meshes should go").unwrap();
    work.meniscus("run drop.toml --backend cpu --out a --set output.mesh=true", 1);
    assert!(work.text("a/report.html").contains("<strong>Failed</strong> at t = 0, step 0: cannot write"));

    fs::remove_file(work.path("a/summary.json")).unwrap();
    work.meniscus("report a", 0);
    assert!(work.text("a/report.html").contains("no summary") && work.frames_in("a/report.html") == 1);
    assert!(work.meniscus("report .", 2).stderr.contains("no results"));
}

#[test]
fn an_axisymmetric_section_is_mirrored() {
    let picture = workspace().round(&["output.view={pixels=400}"]);
    // The outline is blue too, and reaches a pixel further.
    assert_area(&picture, is_liquid, PI * 1.01 * 1.01);
    // The scene starts 47 pixels down.
    let [x, y] = middle_of(&picture, is_liquid);
    assert!(x.abs() < 0.5 && (y - 47.0 - 150.0).abs() < 0.5, "{x} {y}");
}

#[test]
fn revolved_bodies_have_their_silhouettes() {
    let work = workspace();
    let ball = work.round(&[]);
    assert_area(&ball, is_liquid, PI);
    let [x, y] = middle_of(&ball, is_liquid);
    assert!(x.abs() < 0.5 && (y - 48.0 - 150.0).abs() < 0.5, "{x} {y}");
    assert_area(&work.round(&["output.camera.elevation=90"]), is_liquid, PI);
    // At 45 degrees the cylinder is √2 times as tall.
    assert_area(&work.round(&["output.camera={elevation=45,azimuth=200}"]), is_liquid, PI / 2.0);
    assert_area(&work.round(&["drop.0.center=[0,0]", "output.view.pixels=804"]), is_liquid, PI);

    let ring = ["drop.0.center=[1,2]", "drop.0.radius=0.4"];
    assert_area(&work.round(&ring), is_liquid, 2.0 * 0.8 + PI * 0.16);
    let from_above = work.round(&[&ring[..], &["output.camera={elevation=-90,zoom=0.5}"]].concat());
    assert_area(&from_above, is_liquid, PI * (1.4 * 1.4 - 0.6 * 0.6) / 4.0);

    let aimed = work.round(&["output.camera={elevation=0,azimuth=90,center=[0.5,2.5,7]}"]);
    let [x, y] = middle_of(&aimed, is_liquid);
    assert!((x + 50.0).abs() < 0.5 && (y - 48.0 - 200.0).abs() < 0.5, "{x} {y}");
}

#[test]
fn a_revolved_solid_hides_nothing_that_it_holds() {
    let work = workspace();
    let bead = "solid=[{shape='sphere',center=[0,0.75],radius=0.6}]";
    assert_area(&work.round(&[bead]), is_solid, PI * 0.36);
    assert_area(&work.round(&[bead, "output.view.solid=hidden"]), is_solid, 0.0);
    let tube = "solid=[{shape='box',center=[0,2],size=[3,9],invert=true}]";
    let sleeve = "solid=[{shape='box',center=[1.5,2.5],size=[0.5,2.5]}]";
    for solid in [tube, sleeve] {
        assert_area(&work.round(&[solid]), is_liquid, PI);
        assert_area(&work.round(&[solid, "output.view.solid=opaque"]), is_liquid, 0.0);
        // The quarter that is cut opens the half of the picture on one side of the axis.
        let cut = [solid, "output.view.solid=cut_away", "output.camera.azimuth=0.01"];
        assert_area(&work.round(&cut), is_liquid, PI / 2.0);
    }
}

#[test]
fn a_revolved_run_repeats_over_slabs_after_a_resume_and_on_a_gpu() {
    let work = workspace();
    let case =
        "round.toml output.mesh=true output.camera={zoom=1.5,center=[0.1,2,0.2]} time.step=1e-3 output.fields=false";
    assert_has(&work.run(&format!("{case} --out a"), 0), &["axisymmetric"]);
    assert_has(&work.meniscus("check round.toml", 0).stdout, &["axisymmetric", "radius 2 (x) and length 4"]);
    assert_has(&work.text("a/report.html"), &["whole revolution"]);
    assert_eq!(work.summary("a")["axisymmetric"], true);

    work.run("a/case.toml --out b time.steps=2", 0);
    work.run("a/case.toml --out b --resume", 0);
    work.assert_same("a", "b");
    assert!(work.bytes("a/interface/interface_000004.ply") == work.bytes("b/interface/interface_000004.ply"));

    let last = |folder: &str| work.picture(&format!("{folder}/frames/frame_000004.png"));
    let gpu = common::gpu::has_gpu().then_some(("gpu", "--backend gpu"));
    for (folder, flags) in [("slabs", "--slabs 2")].into_iter().chain(gpu) {
        work.run(&format!("{case} --out {folder} {flags}"), 0);
        // Rounding may send one of a pixel's five rays past an outline.
        assert!(last("a").iter().zip(last(folder).iter()).all(|(a, b)| a.abs_diff(*b) <= 255 / 5), "{folder}");
    }
}
