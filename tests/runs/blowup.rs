//! Runs that blow up, and output times that must not disturb a run.

use crate::common::assert_has;
use crate::workspace;

/// A peak of C at (24, 9), far stiffer than the automatic step allows for.
fn spike(height: u32) -> String {
    let phase = format!("initial.phase='-1+{height}*exp(-((x-24)^2+(y-9)^2)/8)'");
    format!(
        "drop.toml solver.scheme=explicit drop=[] {phase} time.end=0.5 output={{series=0.01,fields=0.01,frames=false}}"
    )
}

#[test]
fn an_automatic_step_is_halved_until_the_run_goes_through() {
    let work = workspace();
    assert_has(&work.run(&format!("{} --out a --quiet", spike(16)), 0), &["blew up", "went back to step 0", "1/4 of"]);
    assert_has(&work.summary("a")["warnings"].to_string(), &["went back"]);
    assert_eq!(work.column("a", "time"), (0..=50).map(|n| f64::from(n) / 100.0).collect::<Vec<_>>());
    assert_eq!(work.files("a/fields").len(), 51);
    let (volumes, energies) = (work.column("a", "liquid_volume"), work.column("a", "free_energy"));
    assert!(volumes.iter().all(|volume| (volume / volumes[0] - 1.0).abs() < 1e-2), "{volumes:?}");
    assert!(energies.is_sorted_by(|before, after| after < before), "{energies:?}");

    // The smaller step is a part of the state.
    work.run(&format!("{} time.end=0.25 --out b", spike(16)), 0);
    assert!(!work.run(&format!("{} --out b --resume", spike(16)), 0).contains("Going over"));
    work.assert_same("a", "b");
}

#[test]
fn a_resumed_run_goes_back_to_its_checkpoint() {
    let work = workspace();
    work.run(&format!("{} time.steps=1 --out a", spike(12)), 0);
    assert_has(&work.run(&format!("{} --out a --resume", spike(12)), 0), &["went back to step 1,"]);
    assert!(work.column("a", "step").is_sorted_by(|before, after| before < after));
    assert_eq!(work.column("a", "time").len(), 52);
}

#[test]
fn a_hopeless_run_stops_and_says_where() {
    let work = workspace();
    let text = work.run(&format!("{} --out a", spike(200)), 1);
    assert_has(&text, &["1/32 of", "blew up near (", "by step ", "at t = ", "did not help"]);
    let place = text.split_once("near (").unwrap().1.split_once(')').unwrap().0.split_once(", ").unwrap();
    let [x, y] = [place.0, place.1].map(|number| number.parse::<f64>().unwrap());
    assert!((x - 24.0).hypot(y - 9.0) < 4.0, "{text}");
    assert_eq!(work.summary("a")["status"], "failed");
}

#[test]
fn a_fixed_step_stops_the_run_and_keeps_a_sound_state() {
    let work = workspace();
    // The flow speeds up until the step is too long for it, after the first spare copy is taken.
    let flow = "boundary={x='periodic',y='periodic'} domain.body_force=[0.006,0] drop.0.center=[16,16]";
    let case = format!("drop.toml {flow} time.step=0.2 output.series=4 output.fields=false");
    let text = work.run(&format!("{case} time.steps=9000 output.checkpoint=0.02 --out a"), 1);
    assert_has(&text, &["blew up near (", "`time.step` is 0.2, and the stable limit is", "is kept", "--resume"]);
    let (kept, failed) = (work.saved_steps("a"), work.summary("a")["steps"].as_u64().unwrap());
    assert!(kept > 1024 && (128..=136).contains(&(failed - kept)), "{kept} and {failed}");
    assert!(
        !work.path("a/checkpoint_previous.bin").exists()
            || work.checkpoint("a/checkpoint_previous.bin").0["solver"]["clock"]["steps"].as_u64() < Some(kept)
    );

    work.run(&format!("{case} time.steps={kept} --out whole"), 0);
    assert!(work.checkpoint("a/checkpoint.bin").1 == work.checkpoint("whole/checkpoint.bin").1);
    work.run(&format!("{case} time.steps={} time.step=0.02 --out a --resume", kept + 400), 0);
    assert!(work.column("a", "time").is_sorted_by(|before, after| before < after));
}

#[test]
fn a_large_run_goes_back_to_its_spare_copy_on_disk() {
    let work = workspace();
    // The state takes 5 MiB, so the first spare copy is of step 2,048, in a file. The flow outruns the step after that.
    let grid = "domain={size=[2048,32],cells=[2048,32],body_force=[0.0025,0]} --precision f64";
    let flow = "boundary={x='periodic',y='periodic'} drop.0.center=[16,16] solver.tolerance=1e-3 time.step=0.2";
    let case = format!("drop.toml {grid} {flow} output={{series=20,fields=false,frames=false}}");
    assert_has(&work.run(&format!("{case} time.steps=9000 --out a"), 1), &["blew up near (", "is kept"]);
    let kept = work.saved_steps("a");
    assert!((2049..4096).contains(&kept) && work.bytes("a/checkpoint.bin").len() > 4 << 20, "{kept}");
    assert!(work.files("a").iter().all(|name| !name.starts_with(".tmp")), "{:?}", work.files("a"));
    work.run(&format!("{case} time.steps={kept} --out whole"), 0);
    assert!(work.checkpoint("a/checkpoint.bin").1 == work.checkpoint("whole/checkpoint.bin").1);
}

#[test]
fn output_times_close_together_make_no_tiny_step_or_pressure_spike() {
    let work = workspace();
    for scheme in ["conservative", "explicit", "semi_implicit"] {
        let case =
            format!("rich.toml solver.scheme={scheme} time={{end=6}} output={{series=1,frames=false}} --overwrite");
        work.run(&format!("{case} --out plain"), 0);
        let (step, pressure) = (work.last("plain", "dt"), work.column("plain", "capillary_pressure")[5]);
        for gap in [1e-6, 1e-3, 0.2] {
            work.run(&format!("{case} output.fields={} time.end={} --out a", 5.0 - gap * step, 6.0 + gap * step), 0);
            assert!(work.column("a", "dt")[1..].iter().all(|&dt| dt > 0.1 * step), "{scheme}, {gap}");
            assert!((work.column("a", "capillary_pressure")[5] / pressure - 1.0).abs() < 0.02, "{scheme}, {gap}");
        }
    }
}
