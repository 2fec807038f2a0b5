//! A full disk, a read-only folder and a lack of memory each give one message, and keep the last checkpoint.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::common::{BINARY, Workspace, assert_has, printed};
use crate::workspace;

const CASE: &str = "drop.toml output.series=1 output.fields=4";

/// With a run in `a` that has ended at t = 4.
fn half_way() -> (Workspace, Vec<u8>) {
    let work = workspace();
    work.run(&format!("{CASE} time.end=4 --out a"), 0);
    let checkpoint = work.bytes("a/checkpoint.bin");
    (work, checkpoint)
}

fn assert_goes_on(work: &Workspace, checkpoint: &[u8]) {
    assert!(work.bytes("a/checkpoint.bin") == checkpoint);
    assert!(work.files("a").iter().all(|name| !name.ends_with(".part")), "{:?}", work.files("a"));
    work.run(&format!("{CASE} time.end=8 --out a --resume"), 0);
    work.run(&format!("{CASE} time.end=8 --out whole"), 0);
    work.assert_same("a", "whole");
}

/// Runs under one of the shell's limits.
fn limited(work: &Workspace, limit: &str, words: &str) -> String {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit {limit} && exec \"$0\" \"$@\""), BINARY]).args(Workspace::arguments(words));
    printed(shell.current_dir(work.path("")).output().unwrap(), 1)
}

#[test]
fn a_disk_with_no_room_for_a_checkpoint() {
    let (work, checkpoint) = half_way();
    symlink("/dev/full", work.path("a/checkpoint.bin.part")).unwrap();
    let text = work.run(&format!("{CASE} time.end=8 --out a --resume"), 1);
    assert_has(&text, &["cannot write a/checkpoint.bin", "No space left", "is kept", "--resume"]);
    assert_eq!(work.summary("a")["status"], "failed");
    assert_goes_on(&work, &checkpoint);
}

#[test]
fn a_disk_that_fills_in_the_middle_of_a_row() {
    let (work, checkpoint) = half_way();
    let text = limited(&work, "-f 16", &format!("{CASE} time.end=1000 output.fields=false --out a --resume"));
    assert_has(&text, &["cannot write a/series.csv"]);
    assert!(work.text("a/series.csv").ends_with('\n') && work.column("a", "time").len() > 5);
    assert_goes_on(&work, &checkpoint);
}

#[test]
fn a_read_only_folder() {
    let (work, checkpoint) = half_way();
    let set_mode = |name: &str, mode| fs::set_permissions(work.path(name), Permissions::from_mode(mode)).unwrap();
    // Nothing is read-only to root, so the run is then another user's, from a place that this user can reach.
    let is_root = work.path("a").metadata().unwrap().uid() == 0;
    let binary = if is_root { work.path("meniscus") } else { BINARY.into() };
    if is_root {
        assert!(Command::new("cp").arg(BINARY).arg(&binary).status().unwrap().success());
    }
    set_mode("", 0o755);
    set_mode("a", 0o555);
    for flags in ["--out a --resume", "--out a --overwrite", "--out a/inner"] {
        let (mut command, words) = (Command::new(&binary), format!("{CASE} time.end=8 {flags}"));
        if is_root {
            command.uid(65534).gid(65534);
        }
        let output = command.args(Workspace::arguments(&words)).current_dir(work.path("")).output().unwrap();
        assert_has(&printed(output, 1), &["error: cannot ", "Permission denied"]);
    }
    set_mode("a", 0o755);
    assert_goes_on(&work, &checkpoint);
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_does_not_run_the_whole_case_in_each_of_slurms_tasks() {
    let work = workspace();
    let task = |rank: &str, tasks: &str, code| {
        let mut command = work.command(&format!("{CASE} time.end=1 --out a"));
        printed(command.env("PMIX_RANK", rank).env("SLURM_NTASKS", tasks).output().unwrap(), code)
    };
    for rank in ["0", "1"] {
        assert_has(&task(rank, "2", 2), &["--features mpi"]);
    }
    assert!(work.files("a").is_empty());
    task("0", "1", 0);
}

#[test]
fn too_little_memory() {
    let (work, checkpoint) = half_way();
    let text = limited(&work, "-d 40000", &format!("{CASE} time.end=8 domain.cells=[2048,2048] --out a --overwrite"));
    assert_has(&text, &["out of memory"]);
    assert_goes_on(&work, &checkpoint);
}
