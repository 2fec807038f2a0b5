use std::fs;
use std::path::Path;

use super::meniscus;

/// Its steady mean speed is the force over twelve times the viscosity.
const CHANNEL: &str = "
domain = { size = [0.25, 1], cells = [4, 16], body_force = [12, 0] }
liquid = { density = 1, viscosity = 1 }
boundary.x = 'periodic'
time.end = 1
output = { series = 0.25, fields = false, frames = false }
";

fn workspace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("channel.toml"), CHANNEL).unwrap();
    folder
}

#[track_caller]
fn sweep(here: &Path, arguments: &str, code: i32) -> String {
    meniscus(here, &format!("sweep channel.toml --backend cpu --threads 1 {arguments}"), code).stderr
}

fn column(here: &Path, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(here.join("out/channel-sweep/sweep.csv")).unwrap();
    let index = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
    reader.records().map(|row| row.unwrap()[index].to_owned()).collect()
}

#[test]
fn every_combination_runs_and_a_failure_stops_no_other() {
    let folder = workspace();
    let here = folder.path();
    let said = sweep(here, "--vary liquid.viscosity=1,-1,2 --vary domain.body_force=[12,0],[24,0]", 1);
    assert!(said.contains("2 of 6 runs failed"), "{said}");
    assert_eq!(column(here, "status"), ["finished", "finished", "failed", "failed", "finished", "finished"]);
    assert_eq!(column(here, "domain.body_force")[1], "[24,0]");
    assert!(column(here, "error")[2].contains("must be positive"));
    let speeds: Vec<f64> = column(here, "liquid_velocity_x").iter().filter_map(|speed| speed.parse().ok()).collect();
    assert!(speeds.len() == 4 && speeds.iter().zip([1.0, 2.0, 0.5, 1.0]).all(|(a, b)| (a / b - 1.0).abs() < 0.02));
    let plot = fs::read_to_string(here.join("out/channel-sweep/sweep.svg")).unwrap();
    assert!(plot.contains("max_speed at the end") && plot.matches("<circle").count() == 4);
}

#[test]
fn resuming_runs_only_what_is_left() {
    let folder = workspace();
    let here = folder.path();
    fs::create_dir_all(here.join("out/channel-sweep")).unwrap();
    fs::write(here.join("out/channel-sweep/viscosity=2"), "a file where the folder should go").unwrap();
    sweep(here, "--vary liquid.viscosity=1,2 --resume", 1);
    assert_eq!(column(here, "status"), ["finished", "failed"]);
    assert!(sweep(here, "--vary liquid.viscosity=1,2", 2).contains("--resume"));

    fs::remove_file(here.join("out/channel-sweep/viscosity=2")).unwrap();
    let said = sweep(here, "--vary liquid.viscosity=3,1,2 --resume", 0);
    assert!(said.contains("=1, done already") && said.matches("done already").count() == 1, "{said}");

    let said = sweep(here, "--vary liquid.viscosity=1,2 --resume --set time.end=1.5", 0);
    assert!(!said.contains("done already") && column(here, "time") == ["1.5", "1.5"], "{said}");

    let changed = "--vary liquid.viscosity=1,2 --set liquid.density=2";
    assert!(sweep(here, &format!("{changed} --resume"), 2).contains("has changed"));
    sweep(here, &format!("{changed} --overwrite"), 0);
    assert_eq!(column(here, "time"), ["1", "1"]);
}

#[test]
fn a_mistake_in_every_run_is_bad_input_and_leaves_no_folder() {
    let folder = workspace();
    assert!(sweep(folder.path(), "--vary liquid.viscosty=1,2", 2).contains("did you mean `viscosity`"));
    assert!(!folder.path().join("out").exists());
}

#[test]
fn the_user_s_text_stays_text_in_the_table_and_the_plot() {
    let folder = workspace();
    let here = folder.path();
    sweep(here, "--vary title='<b>&,\"',../up --plot kinetic_energy", 0);
    assert_eq!(column(here, "title"), ["'<b>&,\"'", "../up"]);
    let plot = fs::read_to_string(here.join("out/channel-sweep/sweep.svg")).unwrap();
    assert!(plot.contains("&lt;b&gt;&amp;") && !plot.contains("<b>") && plot.contains("kinetic_energy"));
    assert_eq!(fs::read_dir(here.join("out")).unwrap().count(), 1);
}
