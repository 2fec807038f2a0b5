//! What needs the crate's insides. `tests/runs` has the rest, on the binary.

mod damage;
mod state;

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::backend::testing::{Faults, has_gpu};
use crate::{BackendChoice, Quantity};

/// A drop that meets a sphere, with every kind of state that the default scheme has.
const CASE: &str = include_str!("../../../tests/runs/version_1.toml");

fn on(backend: BackendChoice) -> Options {
    Options { backend, ..Options::default() }
}

fn step_to(simulation: &mut Simulation, steps: u64) {
    while simulation.steps() < steps {
        simulation.advance(f64::INFINITY, steps - simulation.steps()).unwrap();
    }
}

fn saved(simulation: &mut Simulation) -> Vec<u8> {
    let mut bytes = Vec::new();
    let sink = |piece: &[u8]| {
        bytes.extend_from_slice(piece);
        Ok(())
    };
    crate::output::write_checkpoint(simulation, &(), sink).unwrap();
    bytes
}

fn open<R: serde::de::DeserializeOwned>(bytes: &[u8]) -> Result<Checkpoint<R>> {
    Checkpoint::open("the file".into(), std::io::Cursor::new(bytes.to_vec()))
}

/// The state after 16 steps, of which the last eight are sent this many iterations for each pressure solve.
fn with_budget(mut simulation: Simulation, budget: Option<usize>) -> Vec<Vec<f64>> {
    step_to(&mut simulation, 8);
    let (mut host, parts) = (serde_json::to_value(simulation.host_state()).unwrap(), simulation.parts());
    assert!(host["pressure_budget"].is_u64());
    host["pressure_budget"] = budget.into();
    simulation.restore(&serde_json::from_value(host).unwrap(), &parts, false).unwrap();
    step_to(&mut simulation, 16);
    assert!(!simulation.warnings().iter().any(|it| it.contains("stopped short")));
    assert!(simulation.diagnostic("pressure_iterations").unwrap() > 2.0);
    let quantities = [Quantity::Phase, Quantity::Velocity(0), Quantity::Pressure, Quantity::Scalar(0)];
    quantities.map(|quantity| simulation.field(quantity).unwrap()).to_vec()
}

#[test]
fn a_solve_that_runs_out_of_iterations_is_finished_before_the_next_step() {
    for settings in [&[][..], &["solver.scheme=semi_implicit", "solver.pressure=multigrid"]] {
        let case = Case::parse(CASE, settings).unwrap();
        // This device is taken for a GPU, and so is sent a budget of iterations.
        let run = |budget| with_budget(Simulation::on(&case, crate::backend::Device::counting().0).unwrap(), budget);
        let whole = run(None);
        assert!((1..=8).all(|budget| run(Some(budget)) == whole), "{settings:?}");
    }
    for slabs in [1, 2].into_iter().filter(|_| has_gpu()) {
        let options = Options { slabs: Some(slabs), ..on(BackendChoice::Gpu) };
        let run = |budget| with_budget(Simulation::new(&Case::parse(CASE, &[]).unwrap(), &options).unwrap(), budget);
        assert!(run(Some(2)) == run(None), "{slabs} slabs");
    }
}

#[test]
fn a_pressure_solve_that_cannot_converge_is_not_silent() {
    let mut simulation = Simulation::new(&Case::parse(CASE, &[]).unwrap(), &on(BackendChoice::Cpu)).unwrap();
    step_to(&mut simulation, 9);
    let has_warned = |simulation: &Simulation| simulation.warnings().iter().any(|it| it.contains("stopped short"));
    assert!(!has_warned(&simulation));
    let (mut host, parts) = (serde_json::to_value(simulation.host_state()).unwrap(), simulation.parts());
    host["pressure_tally"] = serde_json::json!([1000.0, 3.0]);
    simulation.restore(&serde_json::from_value(host).unwrap(), &parts, false).unwrap();
    step_to(&mut simulation, 10);
    assert!(has_warned(&simulation));
}

#[test]
fn a_planar_checkpoint_waits_for_the_gpu_once_a_part_and_not_once_a_row() {
    if !has_gpu() {
        return;
    }
    let start = || Simulation::new(&Case::parse(CASE, &[]).unwrap(), &on(BackendChoice::Gpu)).unwrap();
    let (mut first, mut second) = (start(), start());
    step_to(&mut first, 1);
    let waits = |simulation: &mut Simulation| simulation.take_traffic().unwrap().waits;
    let _ = [waits(&mut first), waits(&mut second)];
    open::<()>(&saved(&mut first)).unwrap().load(&mut second).unwrap();
    let (parts, waits) = (first.parts().len(), [waits(&mut first), waits(&mut second)]);
    assert!(waits.iter().all(|waits| (1..=2 * parts).contains(waits)), "{waits:?} for {parts} parts");
}

/// The GPU fails once the run has written two checkpoints.
fn assert_fails_and_resumes_on_the_cpu(
    faults: impl FnOnce(Arc<dyn Fn() -> bool + Send + Sync>) -> Faults,
    words: &str,
) {
    if !has_gpu() {
        return;
    }
    let dir = tempfile::tempdir().unwrap();
    let previous = dir.path().join("checkpoint_previous.bin");
    let attempt = |steps: u64, backend| {
        let settings = [&format!("time.steps={steps}"), "output={checkpoint=1e-9, frames=false}"];
        let case = Case::parse(CASE, &settings).unwrap();
        run(&case, &on(backend), Destination::resume_or_start(dir.path())?, Voice { quiet: true, ..Voice::default() })
    };
    let outcome = faults(Arc::new(move || previous.exists())).during(|| attempt(200, BackendChoice::Gpu));
    let Err(Error::Run(message)) = outcome else { panic!("the run should have failed") };
    assert!(message.contains(words) && message.lines().count() == 1, "{message}");
    assert!(fs::read_to_string(dir.path().join("summary.json")).unwrap().contains(r#""status": "failed""#));

    let kept = open::<Bookmark>(&fs::read(dir.path().join("checkpoint.bin")).unwrap()).unwrap().steps();
    assert!(kept > 0);
    assert_eq!(attempt(kept + 10, BackendChoice::Cpu).unwrap(), Ending::Finished);
}

#[test]
fn a_lost_device_is_one_message_and_the_run_resumes_on_the_cpu() {
    assert_fails_and_resumes_on_the_cpu(
        |is_due| Faults { loses_device: Some(is_due), ..Faults::default() },
        "was lost",
    );
}

#[test]
fn work_that_is_dropped_in_silence_is_an_error_too() {
    // Either all from then on, or one submission alone.
    for most in [usize::MAX, 1] {
        let dropped = AtomicUsize::new(0);
        let faults = |is_due: Arc<dyn Fn() -> bool + Send + Sync>| Faults {
            drops_work: Some(Arc::new(move || is_due() && dropped.fetch_add(1, Ordering::Relaxed) < most)),
            ..Faults::default()
        };
        assert_fails_and_resumes_on_the_cpu(faults, "dropped some of its work");
    }
}
