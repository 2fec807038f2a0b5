//! Ctrl-C, SIGTERM and `kill -9`, and two runs in one folder.

use std::process::{Child, Command, Output};
use std::thread::sleep;
use std::time::Duration;

use crate::common::{BINARY, Workspace, assert_has, printed};
use crate::workspace;

/// A run that is killed if the test fails.
struct Running(Option<Child>);

impl Running {
    fn start(work: &Workspace, words: &str) -> Self {
        Self(Some(work.command(words).spawn().unwrap()))
    }

    fn wait_until(&mut self, is_met: impl Fn() -> bool) {
        while !is_met() {
            assert!(self.0.as_mut().unwrap().try_wait().unwrap().is_none(), "the run ended by itself");
            sleep(Duration::from_micros(200));
        }
    }

    /// Sends the signals one right after another.
    fn stop(mut self, signals: &[&str]) -> Output {
        let child = self.0.take().unwrap();
        let commands: Vec<_> = signals.iter().map(|signal| format!("kill -{signal} {}", child.id())).collect();
        Command::new("sh").args(["-c", &commands.join("; ")]).output().unwrap();
        child.wait_with_output().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = (child.kill(), child.wait());
        }
    }
}

const ENDLESS: &str = "drop.toml time.end=1e5 output.series=5 output.fields=20";

fn rows(work: &Workspace, folder: &str) -> usize {
    std::fs::read_to_string(work.path(folder).join("series.csv")).map_or(0, |text| text.lines().count())
}

/// Resumes the run in `a` for a little, and compares it with one that was never stopped.
fn assert_resumes(work: &Workspace) {
    let end = work.last("a", "time") + 10.0;
    work.run(&format!("{ENDLESS} time.end={end} --out a --resume"), 0);
    work.run(&format!("{ENDLESS} time.end={end} --out whole"), 0);
    work.assert_same("a", "whole");
}

#[test]
fn a_signal_saves_the_run_and_says_how_to_resume() {
    for (signals, extra) in [(&["INT"][..], "--overwrite"), (&["TERM", "TERM"], "--quiet output.checkpoint=false")] {
        let work = workspace();
        let mut run = Running::start(&work, &format!("{ENDLESS} --out a {extra}"));
        run.wait_until(|| rows(&work, "a") > 3);
        let text = printed(run.stop(signals), 130);
        assert_has(&text, &["Interrupted at t = ", "meniscus run ", "--out a", "--resume"]);
        assert!(!text.contains("--overwrite"), "{text}");
        assert_eq!(work.summary("a")["status"], "interrupted");
        assert_eq!(work.summary("a")["steps"], work.saved_steps("a"));
        assert_resumes(&work);
    }
}

#[test]
fn the_command_that_is_printed_works_in_a_shell() {
    let work = workspace();
    let mut run = Running::start(&work, &format!("{ENDLESS} domain.cells=[32,32] title=\"it's\""));
    run.wait_until(|| rows(&work, "out/drop") > 2);
    let text = printed(run.stop(&["INT"]), 130);
    let steps = work.saved_steps("out/drop") + 3;
    let command =
        text.lines().last().unwrap().replacen("meniscus", "\"$0\"", 1) + &format!(" --set time.steps={steps}");
    printed(Command::new("sh").args(["-c", &command, BINARY]).current_dir(work.path("")).output().unwrap(), 0);
    assert_eq!(work.saved_steps("out/drop"), steps);
}

fn assert_whole(work: &Workspace, folder: &str) {
    for name in work.files(folder) {
        let path = format!("{folder}/{name}");
        match name.rsplit('.').next().unwrap() {
            "bin" => drop(work.checkpoint(&path)),
            "vti" | "pvd" => assert!(work.text(&path).ends_with("</VTKFile>\n"), "{name}"),
            "csv" => assert!(work.text(&path).ends_with('\n') && work.column(folder, "time").is_sorted()),
            "toml" => drop(meniscus::Case::load(work.path(&path), &[]).unwrap()),
            "json" => drop(work.summary(folder)),
            extension => assert!(["part", "lock"].contains(&extension), "{name}"),
        }
    }
}

#[test]
fn a_run_survives_being_killed_again_and_again() {
    let (work, mut random) = (workspace(), fastrand::Rng::with_seed(6));
    for round in 0..16 {
        // Some rounds spend most of their time on checkpoints, and others lose many rows with each kill.
        let seconds = [600.0, 1e-6, 0.01, 1e-6][round % 4];
        let resume = if round > 0 { "--resume" } else { "" };
        let mut run = Running::start(&work, &format!("{ENDLESS} output.checkpoint={seconds} --out a {resume}"));
        let wanted = if round % 3 == 2 { rows(&work, "a") + 2 } else { 0 };
        run.wait_until(|| work.path("a/.lock").exists() && rows(&work, "a") >= wanted);
        sleep(Duration::from_micros(random.u64(..3000 * round as u64 + 1)));
        assert_eq!(run.stop(&["KILL"]).status.code(), None);
        assert_whole(&work, "a");
    }
    assert_resumes(&work);
    assert!(work.files("a").iter().all(|name| !name.ends_with(".part")));
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let work = workspace();
    let mut first = Running::start(&work, &format!("{ENDLESS} --out a"));
    first.wait_until(|| rows(&work, "a") > 1);
    for flag in ["", "--resume", "--overwrite"] {
        assert_has(&work.run(&format!("drop.toml time.steps=1 --out a {flag}"), 2), &["in use by another run"]);
    }
    printed(first.stop(&["TERM"]), 130);
    assert_resumes(&work);
}
