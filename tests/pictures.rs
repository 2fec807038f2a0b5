//! Previews, frames, meshes and reports, through the `meniscus` binary.

mod common;

use std::fs;

use base64::Engine;
use common::Workspace;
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

fn workspace() -> Workspace {
    Workspace::with(&[("drop.toml", DROP), ("pack.toml", PACK)])
}

impl Workspace {
    fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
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
