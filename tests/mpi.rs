//! Runs under `mpirun`, with all ranks on this machine.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The sphere and the drop lie across the seams.
const CASE: &str = "
    domain = { size = [19, 17, 24], cells = [19, 17, 24], gravity = [0, -0.002, 0] }
    liquid = { density = 1, viscosity = 0.2 }
    ambient = { density = 0.01, viscosity = 0.01 }
    interface.tension = 1
    solid = [{ shape = 'sphere', center = [8, 4.2, 13], radius = 4.6, contact_angle = 60, slip_length = 0.5 }]
    drop = [{ shape = 'sphere', center = [9, 10, 11.7], radius = 5.1 }]
    time.steps = 50
    output = { series = false, frames = false }";

const TIGHT: &str = "--precision f64 --set solver.tolerance=1e-12";

/// Runs the case in `folder`, and expects this exit code. Gives standard error.
#[track_caller]
fn run(folder: &Path, ranks: usize, arguments: &str, code: i32) -> String {
    fs::write(folder.join("drop.toml"), CASE).unwrap();
    // The time limit turns a deadlock into a failure.
    let output = Command::new("mpirun")
        .args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--timeout", "600"])
        .args(["--mca", "mpi_yield_when_idle", "1", "-n", &ranks.to_string(), env!("CARGO_BIN_EXE_meniscus")])
        .args(["run", "drop.toml", "--threads", "1"])
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .output()
        .expect("Open MPI's mpirun");
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(code), "{ranks} ranks, {arguments}\n{stderr}");
    stderr
}

/// From the last field file, where it is the first array.
fn phase(out: &Path) -> Vec<f64> {
    let last = fs::read_dir(out.join("fields")).unwrap().map(|entry| entry.unwrap().path()).max().unwrap();
    let file = fs::read(last).unwrap();
    let start = file.windows(2).position(|pair| pair == b" _").unwrap() + 2;
    let (length, data) = file[start..].split_at(8);
    let data = &data[..u64::from_ne_bytes(length.try_into().unwrap()) as usize];
    match file[..start].windows(7).any(|word| word == b"Float32") {
        true => data.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes).into()).collect(),
        false => data.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect(),
    }
}

#[track_caller]
fn assert_close(folder: &Path, names: [&str; 2], bound: f64) {
    let [a, b] = names.map(|name| phase(&folder.join(name)));
    assert!(a.len() == b.len() && a.iter().any(|&c| c > 0.5) && a.iter().any(|&c| c < -0.5));
    let gap = a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(gap < bound, "{names:?} differ by {gap}");
}

#[test]
fn two_and_three_ranks_give_what_one_does() {
    let folder = tempfile::tempdir().unwrap();
    for (scheme, ends, precision, bound) in [
        ("conservative", "wall", "", 1e-4),
        ("conservative", "periodic", TIGHT, 1e-8),
        ("explicit", "periodic", "", 1e-4),
        ("semi_implicit", "wall", TIGHT, 1e-8),
    ] {
        let flags =
            format!("--backend cpu --overwrite --set solver.scheme={scheme} --set boundary.z={ends} {precision}");
        run(folder.path(), 1, &format!("{flags} --out one"), 0);
        for ranks in [2, 3] {
            let said = run(folder.path(), ranks, &format!("{flags} --out many"), 0);
            assert_eq!(said.matches(&format!("as {ranks} slabs")).count(), 1, "{said}");
            assert_close(folder.path(), ["one", "many"], bound);
        }
    }
}

#[test]
fn a_message_of_several_pieces_arrives_whole() {
    let folder = tempfile::tempdir().unwrap();
    // The FFT's transpose sends a quarter of a field, which is 4.5 MiB.
    let grid = "--set domain.size=[128,128,144] --set domain.cells=[128,128,144] --precision f64";
    let flags = format!("{grid} --set solver.scheme=explicit --set time.steps=2 --set output.checkpoint=false");
    run(folder.path(), 1, &format!("{flags} --out one"), 0);
    run(folder.path(), 2, &format!("{flags} --out many"), 0);
    assert_close(folder.path(), ["one", "many"], 1e-10);
}

#[test]
fn a_rank_may_hold_several_slabs_on_a_gpu() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--set solver.scheme=explicit --set time.steps=4";
    run(folder.path(), 1, &format!("{flags} --backend cpu --out one"), 0);
    assert!(run(folder.path(), 2, &format!("{flags} --backend gpu --slabs 4 --out many"), 0).contains("as 4 slabs"));
    assert_close(folder.path(), ["one", "many"], 1e-4);
}

#[test]
fn a_checkpoint_resumes_on_any_number_of_ranks() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), 1, &format!("{TIGHT} --out one"), 0);
    run(folder.path(), 3, &format!("{TIGHT} --out many --set time.steps=16"), 0);
    run(folder.path(), 1, &format!("{TIGHT} --out many --set time.steps=32 --resume"), 0);
    run(folder.path(), 2, &format!("{TIGHT} --out many --resume"), 0);
    assert_close(folder.path(), ["one", "many"], 1e-8);
}

#[test]
fn an_error_on_any_rank_ends_all_with_one_message() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, code, cause) in [
        // Only the last rank has cells where this is infinite.
        ("--set initial.velocity=['1/(z-22.5)',0,0]", 2, "initial.velocity"),
        ("--set liquid.density=-1", 2, "density"),
        ("--no-such-flag", 2, "no-such-flag"),
        ("--set solver.scheme=explicit --set time.step=5", 1, "blew up"),
    ] {
        let said = run(folder.path(), 3, &format!("--backend cpu {arguments}"), code);
        let errors: Vec<_> = said.lines().filter(|line| line.starts_with("error:")).collect();
        assert!(errors.len() == 1 && errors[0].contains(cause), "{said}");
    }
}

#[test]
fn stages_and_a_drained_start_need_no_end_on_any_rank() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--backend cpu --set time={} --set drop=[] --set initial.drained.saturation=0.4 \
                 --set stage=[{duration=3},{duration=3,set.solid.0.contact_angle=100}]";
    run(folder.path(), 1, &format!("{flags} --out one"), 0);
    run(folder.path(), 2, &format!("{flags} --out two"), 0);
    assert_close(folder.path(), ["one", "two"], 1e-4);
}
