//! The `meniscus` binary, on cases small enough to run in a moment.

mod common;

use std::fs;

use common::Workspace;
use serde_json::Value;

const DROP: &str = r#"
domain = { size = [2, 1], cells = [32, 16] }
liquid = { density = 1, viscosity = 0.1 }
ambient = { density = 0.5, viscosity = 0.1 }
interface = { tension = 1 }
wetting = { contact_angle = 70 }
drop = [{ shape = "sphere", center = [1, 0], radius = 0.6 }]
"#;

const CHANNEL: &str = r#"
domain = { size = [1, 1, 1], cells = [8, 8, 8], body_force = [1, 0, 0] }
liquid = { density = 1, viscosity = 1 }
boundary = { x = "periodic" }
solid = [{ shape = "plane", point = [0, 0, 0.25], normal = [0, 0, 1] }]
time = { steps = 2 }
"#;

/// With `drop.toml` (three steps), `timed.toml` (until 0.025) and `channel.toml`.
fn workspace() -> Workspace {
    let [drop, timed] = ["steps = 3", "end = 0.025"].map(|end| format!("{DROP}time = {{ {end} }}"));
    Workspace::with(&[("drop.toml", &drop), ("timed.toml", &timed), ("channel.toml", CHANNEL)])
}

#[test]
fn a_run_writes_every_file() {
    let work = workspace();
    let printed = work.meniscus("run drop.toml --backend cpu --threads 1", 0);
    assert!(printed.stdout.is_empty() && printed.stderr.contains("CPU"), "{}", printed.stderr);
    assert_eq!(
        work.list("out/drop"),
        [
            ".lock",
            "animation.gif",
            "case.toml",
            "checkpoint.bin",
            "fields",
            "fields.pvd",
            "frames",
            "report.html",
            "series.csv",
            "summary.json"
        ]
    );
    assert_eq!(work.list("out/drop/fields"), ["fields_000000.vti", "fields_000001.vti"]);
    assert_eq!(work.list("out/drop/frames").len(), 4);
    assert!(image::open(work.path("out/drop/frames/frame_000003.png")).unwrap().width() >= 600);

    assert_eq!(work.column("out/drop", "step"), [0.0, 1.0, 2.0, 3.0]);
    let half_disc = std::f64::consts::PI * 0.6 * 0.6 / 2.0;
    assert!((work.column("out/drop", "liquid_volume")[3] / half_disc - 1.0).abs() < 0.05);

    let summary = work.summary("out/drop");
    assert_eq!([&summary["status"], &summary["backend"], &summary["precision"]], ["finished", "cpu", "f32"]);
    assert_eq!([&summary["steps"], &summary["cells"]], [3, 512]);
    assert!(["setup", "stepping", "output"].iter().all(|part| summary["seconds"][part].is_f64()));
}

#[test]
fn output_lands_on_the_times_asked_for() {
    let work = workspace();
    let output = "--set output.series=0.01 --set output.fields=0.02 --set output.frames=false";
    work.meniscus(&format!("run timed.toml --out a --precision f64 {output}"), 0);
    assert_eq!(work.column("a", "time"), [0.0, 0.01, 0.02, 0.025]);
    assert!(work.text("a/fields.pvd").contains(r#"timestep="0.02" part="0" file="fields/fields_000001.vti""#));
    assert!(work.text("a/fields/fields_000002.vti").contains(r#"type="Float64" Name="phase""#));
    assert!(!work.path("a/frames").exists());
}

#[test]
fn the_written_case_repeats_the_run() {
    let work = workspace();
    work.meniscus("run timed.toml --backend cpu --out a --set wetting.contact_angle=120 --set output.frames=false", 0);
    work.meniscus("run a/case.toml --backend cpu --out b", 0);
    assert_eq!(work.column("a", "time").len(), 201);
    assert_eq!(work.text("a/series.csv"), work.text("b/series.csv"));
}

#[test]
fn the_librarys_diagnostics_are_the_columns_of_the_series() {
    let (work, probes) = (workspace(), "output.probes=[[1,0.3]]");
    work.meniscus(&format!("run drop.toml --out a --set {probes}"), 0);
    let case = meniscus::Case::load(work.path("drop.toml"), &[probes]).unwrap();
    let row = meniscus::Simulation::new(&case, &Default::default()).unwrap().diagnostics().unwrap();
    let names: Vec<&str> = row.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(work.text("a/series.csv").lines().next().unwrap(), names.join(","));
    assert!(names.contains(&"drop_count") && names.contains(&"probe_1_phase"));
}

#[test]
fn earlier_results_are_replaced_only_on_request() {
    let work = workspace();
    work.meniscus("run drop.toml --backend cpu", 0);
    work.meniscus("run drop.toml --backend cpu", 0);
    assert_eq!(work.list("out"), ["drop", "drop-2"]);

    let shorter = "run drop.toml --backend cpu --out out/drop --set time.steps=1";
    assert!(work.meniscus(shorter, 2).stderr.contains("--overwrite"));
    work.meniscus(&format!("{shorter} --overwrite --set liquid.density=-1"), 2);
    assert_eq!(work.summary("out/drop")["steps"], 3);

    work.write("out/drop/frames/notes.txt", "mine");
    work.meniscus(&format!("{shorter} --overwrite"), 0);
    assert_eq!(work.list("out/drop/frames"), ["frame_000000.png", "frame_000001.png", "notes.txt"]);
}

#[test]
fn a_quiet_single_phase_run_in_3d_prints_only_warnings() {
    let work = workspace();
    let printed = work.meniscus("run channel.toml --backend cpu --quiet", 0);
    assert!(printed.stderr.lines().all(|line| line.starts_with("warning: ")), "{}", printed.stderr);
    assert!((work.summary("out/channel")["porosity"].as_f64().unwrap() - 0.75).abs() < 1e-3);
    assert_ne!(work.text("out/channel/frames/frame_000000.png"), work.text("out/channel/frames/frame_000002.png"));
}

#[test]
fn bad_input_exits_with_2_and_leaves_no_folder() {
    let work = workspace();
    for (arguments, cause) in [
        ("missing.toml", "missing.toml"),
        ("drop.toml --set liquid.densty=1", "densty"),
        ("drop.toml --threads 0", "--threads"),
        ("drop.toml --backend gpu --precision f64", "f64"),
        ("timed.toml --set output.frames=1e-12", "output.frames"),
    ] {
        let printed = work.meniscus(&format!("run {arguments}"), 2);
        assert!(printed.stderr.contains(cause), "{}", printed.stderr);
    }
    assert!(!work.path("out").exists());
}

#[test]
fn a_failed_run_exits_with_1_and_still_has_a_summary() {
    let work = workspace();
    fs::create_dir(work.path("a")).unwrap();
    work.write("a/frames", "a file where the folder of frames should go");
    assert!(work.meniscus("run drop.toml --backend cpu --out a", 1).stderr.contains("frames"));
    let summary = work.summary("a");
    assert_eq!(summary["status"], "failed");
    assert!(summary["error"].as_str().unwrap().contains("frames"));
}

#[test]
fn check_describes_the_case_and_writes_nothing() {
    let work = workspace();
    let printed = work.meniscus("check timed.toml --set domain.cells=[64,32]", 0);
    for word in ["64 x 32", "porosity", "Re", "Ca", "Cn", "step", "memory"] {
        assert!(printed.stdout.contains(word), "{word} is not in\n{}", printed.stdout);
    }
    work.meniscus("check drop.toml --set interface.tension=-1", 2);
    assert!(!work.path("out").exists());
}

#[test]
fn devices_always_lists_the_cpu() {
    assert!(workspace().meniscus("devices", 0).stdout.contains("--backend cpu"));
}

#[test]
fn verify_prints_and_saves_its_checks() {
    let work = workspace();
    let printed = work.meniscus("verify two_layers --backend cpu --threads 1 --precision f64 --out a", 0).stdout;
    for part in ["measured", "expected", "error", "flow rate", " ok ", "exact solution"] {
        assert!(printed.contains(part), "{printed}");
    }
    assert_eq!(work.list("a"), ["checks.md", "two_layers.csv", "two_layers.svg"]);
    assert!(work.text("a/checks.md").contains("| `two_layers` | flow rate |"));
    assert!(work.text("a/two_layers.csv").starts_with("curve,height,speed\nMeniscus,"));
    assert!(work.text("a/two_layers.svg").contains("<polyline"));
    assert!(work.meniscus("verify --list", 0).stdout.contains("two_layers"));
}

#[test]
fn verify_tells_a_miss_from_bad_input() {
    let work = workspace();
    let missed = work.meniscus("verify two_layers --backend cpu --set interface.viscosity_mean=linear", 1);
    assert!(missed.stdout.contains("MISS") && missed.stderr.contains("two_layers"), "{}", missed.stderr);
    let unknown = work.meniscus("verify two_layers cavty", 2);
    assert!(unknown.stdout.is_empty() && unknown.stderr.contains("`cavity`"), "{}", unknown.stderr);
    assert!(work.meniscus("verify two_layers --set liquid.density=-1", 2).stderr.contains("density"));
}

#[test]
fn bench_gives_figures_that_add_up() {
    let printed = workspace().meniscus("bench --backend cpu --threads 1 --cells 16 --json", 0).stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!((&report["processor"], &report["threads"]), (&"cpu".into(), &1.into()));
    let number = |value: &Value| value.as_f64().unwrap();
    let cases = report["cases"].as_array().unwrap();
    assert_eq!(cases.len(), 9);
    for case in cases {
        let (timing, cells) = (&case["timing"], case["cells"].as_array().unwrap().iter().map(number).product::<f64>());
        let cell_steps = number(&timing["cell_steps_per_second"]) * number(&timing["seconds"]);
        assert!((cell_steps / cells - number(&timing["steps"])).abs() < 1e-6, "{case}");
        // The phase, the velocity and the pressure are at least four numbers a cell.
        assert!(number(&case["buffer_bytes_per_cell"]) > 16.0, "{case}");
        assert!(number(&case["peak_bytes_per_cell"]) > number(&case["buffer_bytes_per_cell"]), "{case}");
        assert!(case["kernels"][0]["share_of_bandwidth"].is_number(), "{case}");
    }
}

#[test]
fn bench_counts_one_readback_in_eight_steps_for_a_gpu() {
    let printed = workspace().meniscus("bench --counted --cells 24 --threads 1", 0).stdout;
    assert_eq!(printed.matches(" 0.125 readbacks").count(), 2, "{printed}");
    assert!(!printed.contains("cell-steps/s") && !printed.contains("ms a step"), "{printed}");
}

#[test]
fn bench_refuses_bad_input() {
    let work = workspace();
    assert!(work.meniscus("bench rok", 2).stderr.contains("rock"));
    assert!(work.meniscus("bench --cells 2", 2).stderr.contains("--cells"));
    assert!(work.meniscus("bench --counted --precision f64", 2).stderr.contains("--precision"));
    assert!(work.meniscus("bench --backend gpu --precision f64", 2).stderr.contains("CPU only"));
}
