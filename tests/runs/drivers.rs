//! The self-test, and the GPU path on other drivers. `.ci/drivers` fetches those, and runs the ignored tests.

use std::process::Command;

use crate::common::gpu::has_gpu;
use crate::common::{BINARY, Workspace, assert_has, printed};
use crate::workspace;

/// A drop on a sphere, with an inlet, a scalar and every wall law.
const CASE: &str = "
    domain = { size = [12, 12, 15], cells = [12, 12, 15] }
    liquid = { density = 1, viscosity = 0.2 }
    ambient = { density = 0.01, viscosity = 0.01 }
    interface.tension = 1
    boundary = { x = 'periodic', z_min = { type = 'inlet', flow_rate = 1 }, z_max = 'pressure' }
    solid = [{ shape = 'sphere', center = [5, 2.2, 7], radius = 3.6, slip_length = 0.5, friction = 0.5 }]
    drop = [{ shape = 'sphere', center = [6, 7, 7.7], radius = 4.1 }]
    scalar = [{ name = 'heat', diffusivity = 0.5, initial = 'z' }]
    time.steps = 10
    output = { fields = false, view.pixels = 100 }";

/// One run for each way that work reaches a device.
const RUNS: [&str; 4] = ["", "solver.scheme=explicit", "--slabs 2", "solver.scheme=semi_implicit --slabs 3"];

fn with_case() -> Workspace {
    let work = workspace();
    work.write("case.toml", CASE);
    work
}

/// A path that `.ci/drivers` gives.
fn given(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set: run .ci/drivers"))
}

/// Expects this exit code of a command, which has a cache of its own. Gives all that it printed.
#[track_caller]
fn outcome(work: &Workspace, mut command: Command, variables: &[(&str, &str)], code: i32) -> String {
    command.current_dir(work.path("")).env("MENISCUS_CACHE", work.path("cache")).envs(variables.iter().copied());
    let output = command.output().unwrap();
    String::from_utf8_lossy(&output.stdout).into_owned() + &printed(output, code)
}

fn test_devices() -> Command {
    let mut command = Command::new(BINARY);
    command.args(["devices", "--test"]);
    command
}

/// Runs the case with these words on a GPU and on the CPU. Gives what the first printed.
#[track_caller]
fn assert_matches_the_cpu(work: &Workspace, words: &str, device: &str, variables: &[(&str, &str)]) -> String {
    let case = format!("case.toml {words} --overwrite");
    let said = outcome(work, work.command(&format!("{case} --out gpu --backend gpu {device}")), variables, 0);
    work.run(&format!("{case} --out cpu"), 0);
    for name in ["liquid_volume", "kinetic_energy", "wetted_area", "heat_mean"] {
        let [gpu, cpu] = ["gpu", "cpu"].map(|folder| work.last(folder, name));
        assert!((gpu / cpu - 1.0).abs() < 1e-3, "{words}: {name} is {gpu} and {cpu}");
    }
    said
}

#[test]
fn the_self_test_runs_once_and_again_on_request() {
    if !has_gpu() {
        return;
    }
    let work = workspace();
    let run = |variables: &[_]| outcome(&work, work.command("drop.toml time.steps=1 --backend gpu"), variables, 0);
    assert_has(&run(&[("MENISCUS_SKIP_SELF_TEST", "1")]), &["was not checked against the CPU"]);
    assert!(work.files("cache").is_empty());
    run(&[]);
    let [file] = &work.files("cache")[..] else { panic!("one verdict should be kept") };

    // The next run believes the file, until the test is repeated.
    let file = format!("cache/{file}");
    let mut entry: serde_json::Value = serde_json::from_slice(&work.bytes(&file)).unwrap();
    entry["verdict"]["mismatches"] = serde_json::json!([["the kernel `phase/flux`", "it is wrong"]]);
    work.write(&file, entry.to_string());
    let refusal = outcome(&work, work.command("drop.toml time.steps=1 --backend gpu"), &[], 1);
    assert_has(&refusal, &["failed its self-test", "`phase/flux`", "devices --test"]);
    let mut test = test_devices();
    test.args(["--device", "0"]);
    assert_has(&outcome(&work, test, &[], 0), &["driver", "system", "shaders", "2D  passed", "3D  passed"]);
    run(&[]);
}

#[test]
#[ignore = "needs SwiftShader: run .ci/drivers"]
fn swiftshader_matches_the_cpu() {
    let (work, driver) = (with_case(), given("SWIFTSHADER_ICD"));
    let variables = [("VK_ICD_FILENAMES", driver.as_str())];
    assert_has(&outcome(&work, test_devices(), &variables, 0), &["SwiftShader", "2D  passed", "3D  passed"]);
    for words in RUNS {
        assert_has(&assert_matches_the_cpu(&work, words, "", &variables), &["SwiftShader"]);
    }
}

#[test]
#[ignore = "needs SwiftShader: run .ci/drivers"]
fn two_drivers_share_a_grid() {
    let drivers = format!("{}:{}", given("SWIFTSHADER_ICD"), given("LAVAPIPE_ICD"));
    let variables = [("VK_ICD_FILENAMES", drivers.as_str()), ("MENISCUS_SKIP_SELF_TEST", "1")];
    for words in &RUNS[..2] {
        assert_has(&assert_matches_the_cpu(&with_case(), words, "--device 0,0,1,1", &variables), &["as 4 slabs"]);
    }
}

#[test]
#[ignore = "needs the Vulkan validation layer: run .ci/drivers"]
fn the_validation_layer_finds_no_fault() {
    let (work, driver, layers) = (with_case(), given("LAVAPIPE_ICD"), given("VALIDATION_LAYERS"));
    let variables = [
        ("VK_ICD_FILENAMES", driver.as_str()),
        ("VK_LAYER_PATH", layers.as_str()),
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_LAYER_VALIDATE_SYNC", "1"),
        ("VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "1"),
        ("VK_LAYER_REPORT_FLAGS", "error,warn,info"),
        // naga lays out variables that are not in buffers, which current drivers accept (wgpu issue 7696).
        ("VK_LAYER_MESSAGE_ID_FILTER", "VUID-StandaloneSpirv-None-10684"),
    ];
    for words in RUNS {
        let said = assert_matches_the_cpu(&work, words, "", &variables);
        // The layer's greeting lists its checks.
        assert_has(&said, &["ynchronization"]);
        assert!(!said.contains("Validation Error") && !said.contains("SYNC-HAZARD"), "{words}: {said}");
    }
}

/// RADV's null device is listed as an AMD card, and cannot be opened.
#[test]
#[ignore = "needs RADV: run .ci/drivers"]
fn a_card_that_does_not_open_leaves_the_run_to_the_cpu() {
    let (work, driver) = (workspace(), given("RADV_ICD"));
    let variables = [("VK_ICD_FILENAMES", driver.as_str()), ("RADV_FORCE_FAMILY", "navi21")];
    let run = |backend: &str, code| {
        let words = format!("drop.toml time.steps=1 domain.cells=[320,320] --backend {backend}");
        outcome(&work, work.command(&words), &variables, code)
    };
    assert_has(&run("auto", 0), &["on the CPU instead", "cannot open the GPU"]);
    assert_has(&run("gpu", 1), &["cannot open the GPU", "--backend cpu"]);
}
