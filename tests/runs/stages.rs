//! Runs in stages, and the curves that come of them.

use crate::common::{Workspace, assert_has};

const CASE: &str = r#"
domain = { size = [40, 16], cells = [40, 16] }
liquid = { density = 1, viscosity = 1 }
ambient = { density = 1, viscosity = 1 }
interface.tension = 1
wetting.contact_angle = 130
boundary.x_min = { type = "pressure", passes = "liquid" }
boundary.x_max = { type = "pressure", passes = "ambient" }
initial.drained = { saturation = 0.3, from = "x_min" }
output.frames = false

[[stage]]
set = { "boundary.x_min.value" = 0.2 }
until = { saturation = 0.5 }

[[stage]]
set = { wetting.contact_angle = 140, "boundary.x_min.value" = 0.25 }
steady = 1e-3

[[stage]]
set = { "boundary.x_min.value" = 0 }
until = { saturation = 0.6 }
duration = 1e5

[[stage]]
duration = 100.5
"#;

fn cells(folder: &Workspace, file: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(folder.path(file)).unwrap();
    let index = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
    reader.records().map(|row| row.unwrap()[index].into()).collect()
}

fn numbers(folder: &Workspace, file: &str, name: &str) -> Vec<f64> {
    cells(folder, file, name).iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn each_stage_runs_to_its_own_end_with_the_settings_so_far() {
    let folder = Workspace::with(&[("a.toml", CASE)]);
    let printed = folder.run("a.toml --out a", 0);
    assert!(printed.contains("Stage 3 of 4, boundary.x_min.value = 0\n") && !printed.contains("warning"), "{printed}");
    assert_eq!(cells(&folder, "a/stages.csv", "ended"), ["until", "steady", "until", "duration"]);
    assert_eq!(cells(&folder, "a/stages.csv", "wetting.contact_angle"), ["", "140", "140", "140"]);
    let [saturations, times, pressures] =
        ["saturation", "time", "pressure_x_min"].map(|it| numbers(&folder, "a/stages.csv", it));
    assert!(
        (0.5..0.52).contains(&saturations[0]) && saturations[1] > 0.9 && (0.58..=0.6).contains(&saturations[2]),
        "{saturations:?}"
    );
    assert!((times[3] - times[2] - 100.5).abs() < 1e-9 && (pressures[1] - 0.25).abs() < 1e-6);
    let mut stages = folder.column("a", "stage");
    stages.dedup();
    assert_eq!(stages, [1.0, 2.0, 3.0, 4.0]);
    assert!(folder.column("a", "liquid_flow_rate_x_max").iter().all(|&rate| rate == 0.0));
    assert_has(&folder.text("a/report.html"), &["Pressure against saturation", "drainage", "imbibition"]);

    // The written case has no [wetting] left for its stages to change.
    folder.run("a/case.toml --out again", 0);
    assert_eq!(folder.text("a/series.csv"), folder.text("again/series.csv"));
}

#[test]
fn a_run_that_is_cut_short_keeps_its_rows_and_resumes_in_any_stage() {
    let folder = Workspace::with(&[("a.toml", CASE)]);
    folder.run("a.toml --out whole", 0);
    let ends = numbers(&folder, "whole/stages.csv", "step");
    let printed = folder.run(&format!("a.toml --out parts time.steps={}", ends[0] + 16.0), 0);
    assert_has(&printed, &["stage 2 did not settle", "2 more to go"]);
    assert_eq!(cells(&folder, "parts/stages.csv", "ended"), ["until", "time.steps"]);
    for steps in [ends[1], ends[1] + 13.0, ends[2] + 3.0] {
        folder.run(&format!("a.toml --out parts --resume time.steps={steps}"), 0);
    }
    folder.run("a.toml --out parts --resume", 0);
    assert_eq!(folder.text("whole/stages.csv"), folder.text("parts/stages.csv"));

    folder.run("a.toml --out parts --resume --slabs 2 stage.4.duration=10", 0);
    assert_eq!(cells(&folder, "parts/stages.csv", "stage").len(), 5);
    assert_has(&folder.run("a.toml --out parts --resume", 2), &["is in stage 5, but the case has 4"]);
}

#[test]
fn a_stage_that_cannot_end_is_given_up() {
    let case = "domain = { size = [4, 4], cells = [4, 4] }
        liquid = { density = 1, viscosity = 1 }
        output = { frames = false, series = false }
        stage = [{ until.max_speed = 1 }, { duration = 1 }]";
    let folder = Workspace::with(&[("a.toml", case)]);
    assert_has(&folder.run("a.toml --out a", 0), &["stage 1 did not reach its `until` in 20000 steps"]);
    assert_eq!(cells(&folder, "a/stages.csv", "ended"), ["unsettled", "duration"]);
}

#[test]
fn every_stage_is_checked_before_the_first_step() {
    for (from, to, message) in [
        ("wetting.contact_angle = 140", "wetting.contact_angle = 190", "a.toml:17"),
        ("wetting.contact_angle = 140", "wetting.contact_angel = 140", "did you mean `contact_angle`"),
        ("wetting.contact_angle = 140", "domain.cells = [80, 32]", "the grid has changed"),
        ("wetting.contact_angle = 140", "time.end = 5", "cannot be set by a stage"),
        ("saturation = 0.6", "saturaton = 0.6", "`until` of stage 3 names `saturaton`"),
        ("duration = 100.5", "", "needs `duration`, `steady` or `until`"),
        ("passes = \"liquid\"", "passes = \"liquid\", fluid = \"ambient\"", "`fluid` must be the same"),
    ] {
        let folder = Workspace::with(&[("a.toml", &CASE.replace(from, to))]);
        assert_has(&folder.meniscus("check a.toml", 2).stderr, &[message]);
        assert_has(&folder.run("a.toml --out a", 2), &[message]);
        assert!(folder.files("a").is_empty());
    }
}

#[test]
fn a_drained_start_is_the_same_over_slabs() {
    let folder = Workspace::with(&[]);
    for (out, slabs) in [("one", 1), ("three", 3)] {
        folder.run(&format!("relative_permeability --out {out} --slabs {slabs} time.steps=2 output.frames=false"), 0);
    }
    for column in ["saturation", "interface_area", "trapped_liquid", "trapped_ambient", "liquid_permeability"] {
        let [one, three] = ["one", "three"].map(|out| folder.last(out, column));
        assert!((one - three).abs() <= 1e-3 * one.abs(), "{column} is {one} and {three}");
    }
}

#[test]
fn a_sweep_over_the_saturation_gives_relative_permeabilities() {
    // Two slits side by side. The liquid takes the wide one, which carries eight ninths of the flow.
    let case = "domain = { size = [8, 28], cells = [8, 28], body_force = [1e-4, 0] }
        liquid = { density = 1, viscosity = 2 }
        ambient = { density = 1, viscosity = 1 }
        interface.tension = 1
        boundary.x = 'periodic'
        solid = [{ shape = 'box', center = [4, 10], size = [99, 4] }]
        initial.drained.saturation = 0
        time = { end = 1e4, steady = 1e-3 }
        output.frames = false";
    let folder = Workspace::with(&[("a.toml", case)]);
    folder.meniscus("sweep a.toml --backend cpu --out a --vary initial.drained.saturation=0,0.666667,1", 0);
    let whole = (16_f64.powi(3) + 8_f64.powi(3)) / 12.0 / 28.0;
    for (column, expected) in [
        ("single_phase_permeability", [whole; 3]),
        ("liquid_relative_permeability", [0.0, 8.0 / 9.0, 1.0]),
        ("ambient_relative_permeability", [1.0, 1.0 / 9.0, 0.0]),
    ] {
        let found = numbers(&folder, "a/sweep.csv", column);
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01 * b.max(1.0)), "{column} is {found:?}");
    }
    assert_has(&folder.text("a/sweep.svg"), &["relative permeability", "ambient"]);
}
