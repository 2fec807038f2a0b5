//! `--resume` after a run that ended as it should.

use std::fs;

use crate::common::gpu::has_gpu;
use crate::common::{Workspace, assert_has};
use crate::workspace;

const SCHEMES: [&str; 3] = ["conservative", "explicit", "semi_implicit"];

fn two_hundred_steps_equal_twice_a_hundred(backend: &str) {
    let work = workspace();
    for scheme in SCHEMES {
        let case = format!("rich.toml --backend {backend} solver.scheme={scheme} output.frames=false");
        // By default a run of 100 steps has a row at each, and fields at the 100th. A resume keeps those intervals.
        work.run(&format!("{case} --out {scheme} time.steps=100"), 0);
        work.run(&format!("{case} --out {scheme} time.steps=200 --resume"), 0);
        work.run(&format!("{case} --out whole time.steps=200 --overwrite"), 0);
        assert_eq!(work.column(scheme, "step"), (0..=200).map(f64::from).collect::<Vec<_>>());
        fs::rename(
            work.path(scheme).join("fields/fields_000002.vti"),
            work.path(scheme).join("fields/fields_000001.vti"),
        )
        .unwrap();
        fs::copy(work.path("whole/fields.pvd"), work.path(scheme).join("fields.pvd")).unwrap();
        work.assert_same(scheme, "whole");
    }
}

#[test]
fn two_hundred_steps_equal_twice_a_hundred_on_the_cpu() {
    two_hundred_steps_equal_twice_a_hundred("cpu");
}

#[test]
fn two_hundred_steps_equal_twice_a_hundred_on_the_gpu() {
    if has_gpu() {
        two_hundred_steps_equal_twice_a_hundred("gpu");
    }
}

#[test]
fn a_longer_run_keeps_its_intervals_and_its_files() {
    let work = workspace();
    work.run("drop.toml time.end=12 output={series=1,fields=4,frames=6} --out a", 0);
    work.run("drop.toml time.end=16 output={} --out a --resume", 0);
    work.run("drop.toml time.end=16 output={series=1,fields=4,frames=6} --out whole", 0);
    work.assert_same("a", "whole");
    assert_eq!(work.checkpoint("a/checkpoint_previous.bin").0["solver"]["clock"]["time"], 12.0);

    // There is nothing left to do, so nothing is doubled.
    work.run("a/case.toml --resume", 0);
    work.assert_same("a", "whole");
    assert_eq!(work.checkpoint("a/checkpoint_previous.bin").0["solver"]["clock"]["time"], 12.0);

    work.run("drop.toml time.end=22 output.series=2.5 --out a --resume", 0);
    assert_eq!(work.column("a", "time")[15..], [15.0, 16.0, 17.5, 20.0, 22.0]);
    assert_eq!(work.summary("a")["warnings"], work.summary("whole")["warnings"]);
    assert_has(&work.run("drop.toml time.end=10 --out a --resume", 2), &["t = 22", "time.end"]);
}

/// Rounding is all that may set the two runs apart.
fn assert_close(work: &Workspace, a: &str, b: &str) {
    for column in ["time", "liquid_volume", "liquid_centroid_y", "kinetic_energy", "wetted_area", "T_max"] {
        let [a, b] = [a, b].map(|folder| work.last(folder, column));
        assert!((a / b - 1.0).abs() < 2e-3, "{column}: {a} and {b}");
    }
}

#[test]
fn a_run_moves_between_precisions_and_backends() {
    let work = workspace();
    let case = "rich.toml output.frames=false output.series=2 time={end=40}";
    work.run(&format!("{case} --out whole"), 0);
    work.run(&format!("{case} --out a time.end=8"), 0);
    work.run(&format!("{case} --out a time.end=16 --resume --precision f64"), 0);
    let backend = if has_gpu() { "gpu" } else { "cpu" };
    assert_has(&work.run(&format!("{case} --out a time.end=24 --resume --backend {backend}"), 0), &["f64 to f32"]);
    work.run(&format!("{case} --out a --resume"), 0);
    assert_eq!(work.column("a", "time"), work.column("whole", "time"));
    assert_close(&work, "a", "whole");
}

#[test]
fn a_checkpoint_of_version_1_resumes() {
    let work = workspace();
    work.write("a/checkpoint.bin", include_bytes!("version_1.bin"));
    let case = "rich.toml time={end=12} output={series=12,fields=false,frames=false}";
    let printed = work.run(&format!("{case} --out a --resume"), 0);
    assert!(printed.contains("step 21") && !printed.contains("case changed"), "{printed}");
    // It keeps the interface that it was made with, also through the next checkpoint.
    let interface =
        || String::from_utf8(work.bytes("a/case.toml")).unwrap().split("[interface]").nth(1).unwrap()[..140].to_owned();
    let kept = interface();
    assert_has(&kept, &["thickness = 1.25", "viscosity_mean = \"linear\""]);
    // As release 0.1 goes on from it. Later ones may compute a little differently, but the drop must be the same one.
    for (column, expected, tolerance) in [
        ("liquid_volume", 60.44248, 1e-5),
        ("liquid_centroid_y", 8.83605, 1e-3),
        ("T_mean", 300.7096, 1e-5),
        ("kinetic_energy", 0.5395, 0.05),
    ] {
        let found = work.last("a", column);
        assert!((found / expected - 1.0).abs() < tolerance, "{column}: {found}");
    }
    let printed = work.run(&format!("{case} time.end=14 --out a --resume"), 0);
    assert!(interface() == kept && !printed.contains("case changed"), "{printed}");
    let printed = work.run(&format!("{case} time.end=16 interface.thickness=0.9 --out a --resume"), 0);
    assert_has(&printed, &["`interface.thickness` from 1.25 to 0.9"]);
}

#[test]
fn a_run_keeps_the_solids_that_it_began_with() {
    let work = Workspace::with(&[("old.toml", include_str!("old_solids.toml"))]);
    let label = |i: i32| {
        let is_in = |x: i32, y: i32| (i % 32 - x).pow(2) + (i / 32 - y).pow(2) < 22;
        [(8, 4, 1), (8, 15, 2), (17, 3, 5), (24, 13, 1)].into_iter().find(|it| is_in(it.0, it.1)).map_or(0, |it| it.2)
    };
    work.write("rock.raw", (0..640).map(label).collect::<Vec<u8>>());
    work.write("a/checkpoint.bin", include_bytes!("old_solids.bin"));
    // Also through the next checkpoint. The volume is the one that it had when it was saved.
    for steps in [9, 10] {
        work.run(&format!("old.toml time.steps={steps} --out a --resume"), 0);
        assert!((work.last("a", "liquid_volume") / 89.336 - 1.0).abs() < 1e-4, "{}", work.last("a", "liquid_volume"));
    }
}

#[test]
fn new_wetting_takes_effect_and_is_noted() {
    let work = workspace();
    work.run("drop.toml time.end=100 output.series=50 --out a", 0);
    let before = ["wetted_area", "liquid_volume"].map(|column| work.last("a", column));
    work.run("drop.toml time.end=1000 wetting.contact_angle=120 wetting.friction=0.1 --out a --resume", 0);
    assert_has(&work.summary("a")["warnings"].to_string(), &["t = 100", "contact_angle", "from 70.0 to 120.0"]);
    assert!((work.last("a", "liquid_volume") / before[1] - 1.0).abs() < 1e-5);
    // The base of a circular cap.
    let angle = 120_f64.to_radians();
    let base = 2.0 * angle.sin() * (before[1] / (angle - angle.sin() * angle.cos())).sqrt();
    assert!(before[0] > 1.5 * base && (work.last("a", "wetted_area") / base - 1.0).abs() < 0.1);
}

#[test]
fn a_case_that_does_not_fit_is_refused_and_nothing_changes() {
    let work = workspace();
    work.run("rich.toml output.frames=false --out a", 0);
    let contents = || work.files("a").iter().map(|name| work.bytes(&format!("a/{name}"))).collect::<Vec<_>>();
    let before = contents();
    for (setting, cause) in [
        ("domain.cells=[32,28]", "the grid has changed"),
        ("solid.0.radius=3.101", "the geometry has changed"),
        ("boundary.y_max=wall", "the geometry has changed"),
        ("drop.0.radius=4", "the starting state has changed"),
        ("solver.scheme=explicit", "the method has changed"),
        ("scalar.1={name='dye',diffusivity=0}", "has changed"),
    ] {
        assert_has(&work.run(&format!("rich.toml time.steps=30 {setting} --out a --resume"), 2), &[cause]);
    }
    assert_has(&work.run("rich.toml --out b --resume", 2), &["no checkpoint in b"]);
    assert!(before == contents() && !work.path("b").exists());
}

#[test]
fn a_geometry_file_may_move_but_not_change() {
    let work = workspace();
    let picture = |name: &str, width: u32| {
        let shade = |x, y| image::Luma([if x < width && y < 8 { 0_u8 } else { 255 }]);
        image::GrayImage::from_fn(32, 32, shade).save(work.path(name)).unwrap();
    };
    let case = |name: &str| format!("drop.toml --out a solid.0={{shape='file',path='{name}',inside='dark'}}");
    picture("first.png", 8);
    work.run(&format!("{} time.steps=2", case("first.png")), 0);
    fs::rename(work.path("first.png"), work.path("moved.png")).unwrap();
    work.run(&format!("{} time.steps=4 --resume", case("moved.png")), 0);
    picture("moved.png", 9);
    assert_has(&work.run(&format!("{} time.steps=6 --resume", case("moved.png")), 2), &["geometry has changed, at ("]);
    assert_eq!(work.summary("a")["steps"], 4);
}

#[test]
fn a_damaged_checkpoint_gives_way_to_the_previous_one() {
    let work = workspace();
    let case = "drop.toml output.series=1 output.fields=2";
    work.run(&format!("{case} time.end=12 --out whole"), 0);
    work.run(&format!("{case} time.end=4 --out a"), 0);
    work.run(&format!("{case} time.end=8 --out a --resume"), 0);
    let damage = |name: &str| work.write(name, &work.bytes(name)[..9000]);
    damage("a/checkpoint.bin");
    assert_has(&work.run(&format!("{case} time.end=12 --out a --resume"), 0), &["damaged", "Resuming at t = 4"]);
    assert_eq!(work.text("a/series.csv"), work.text("whole/series.csv"));
    assert_eq!(work.text("a/fields.pvd"), work.text("whole/fields.pvd"));

    ["a/checkpoint.bin", "a/checkpoint_previous.bin"].into_iter().for_each(damage);
    assert_has(&work.run(&format!("{case} time.end=16 --out a --resume"), 2), &["checkpoint.bin is damaged"]);
    assert_eq!(work.text("a/series.csv"), work.text("whole/series.csv"));
}

#[test]
fn without_a_folder_the_newest_run_is_resumed() {
    let work = workspace();
    work.run("drop.toml time.steps=2", 0);
    work.run("drop.toml time.steps=2", 0);
    work.run("drop.toml time.steps=5 --resume", 0);
    assert_eq!([work.saved_steps("out/drop"), work.saved_steps("out/drop-2")], [2, 5]);
}

#[test]
fn checkpoints_can_be_turned_off() {
    let work = workspace();
    work.run("drop.toml time.steps=2 output.checkpoint=false --out a", 0);
    assert!(work.files("a").iter().all(|name| !name.contains("checkpoint")));
    assert_has(&work.run("drop.toml time.steps=4 --out a --resume", 2), &["no checkpoint"]);
    assert_eq!(work.summary("a")["steps"], 2);
    assert_has(&work.run("drop.toml time.steps=2 output.checkpoint=0", 2), &["seconds between checkpoints"]);
}
