use std::fs;

use meniscus::{BackendChoice, Case, Precision, Quantity};

use super::{meniscus, start, step};

const PAPER: [&str; 6] =
    ["flat_spreading", "couette", "phase_separation", "rotated_wall", "sinusoidal_wall", "spreading_on_sphere"];

fn names() -> Vec<String> {
    let listed = meniscus(&std::env::temp_dir(), "cases", 0).stdout;
    listed.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn every_case_file_is_built_in() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    let mut files: Vec<String> =
        files.filter_map(|file| Some(file.ok()?.file_name().to_str()?.strip_suffix(".toml")?.into())).collect();
    let mut names = names();
    files.sort();
    names.sort();
    assert_eq!(names, files);
}

#[test]
fn each_runs_without_a_warning_and_the_paper_s_in_any_scheme() {
    for name in names() {
        let schemes = if PAPER.contains(&name.as_str()) { 3 } else { 1 };
        for scheme in &["conservative", "explicit", "semi_implicit"][..schemes] {
            let case = Case::builtin(&name, &[&format!("solver.scheme={scheme}")]).unwrap();
            let mut simulation = start(&case, BackendChoice::Cpu, Precision::F32).unwrap();
            step(&mut simulation, 4);
            let phase = simulation.field(Quantity::Phase).unwrap();
            assert!(phase.iter().all(|c| c.abs() < 1.2), "{name}, {scheme}");
            let has_both = phase.iter().any(|&c| c > 0.3) && phase.iter().any(|&c| c < -0.3);
            assert!(has_both || schemes == 1, "{name}, {scheme}");
            assert!(simulation.diagnostic("max_speed").unwrap() > 0.0, "{name}, {scheme}");
            assert!(simulation.warnings().is_empty(), "{name}, {scheme}: {:?}", simulation.warnings());
        }
    }
}

#[test]
fn a_built_in_case_brings_its_mesh_to_any_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (here, small) = (folder.path(), "--set domain.cells=[20,20,20] --set time.steps=1 --set output.frames=false");
    meniscus(here, &format!("run drop_on_pillars --backend cpu {small}"), 0);
    meniscus(here, "run out/drop_on_pillars/case.toml --backend cpu --out again", 0);
    assert!(!here.join("pillars.stl").exists());

    assert!(meniscus(here, "new drop_on_pillars", 0).stderr.contains("pillars.stl"));
    meniscus(here, &format!("run drop_on_pillars.toml --backend cpu --out own {small}"), 0);
    let series =
        ["out/drop_on_pillars", "again", "own"].map(|out| fs::read(here.join(out).join("series.csv")).unwrap());
    assert!(series[0] == series[1] && series[0] == series[2]);
}

#[test]
fn the_user_s_files_are_never_replaced_or_passed_over_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("pillars.stl"), "mine").unwrap();
    assert!(meniscus(here, "new drop_on_pillars", 2).stderr.contains("pillars.stl exists"));
    assert_eq!(fs::read_dir(here).unwrap().count(), 1);

    meniscus(here, "new Capillary-Rise", 0);
    assert!(meniscus(here, "new capillary_rise", 2).stderr.contains("capillary_rise.toml exists"));
    assert!(meniscus(here, "check capillary_rise", 0).stderr.contains("give capillary_rise.toml"));
    for arguments in ["new coutte", "check coutte", "run couette.toml"] {
        assert!(meniscus(here, arguments, 2).stderr.contains("did you mean `couette`"), "{arguments}");
    }
}

#[test]
fn shells_and_editors_get_their_completions() {
    let here = std::env::temp_dir();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(meniscus(&here, &format!("completions {shell}"), 0).stdout.contains("overwrite"), "{shell}");
    }
    assert!(meniscus(&here, "completions bash", 0).stdout.contains("sliding_drop"));
    let schema: serde_json::Value = serde_json::from_str(&meniscus(&here, "schema", 0).stdout).unwrap();
    assert_eq!(schema["properties"]["solver"]["properties"]["scheme"]["enum"][2], "semi_implicit");
}

#[test]
fn results_too_large_for_the_disk_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    assert!(!meniscus(folder.path(), "check capillary_rise", 0).stdout.contains("warning"));
    // 100,000 files of six fields of 128³ doubles.
    let vast = "domain={size=[1,1,1],cells=[128,128,128]} --set solid=[] --set time={end=1e4} --set output.fields=0.1";
    let printed = meniscus(folder.path(), &format!("check sphere_pack --precision f64 --set {vast}"), 0).stdout;
    assert!(printed.contains("about 9.1"), "{printed}");
    let has_room = fs4::available_space(folder.path()).unwrap() > 10_067_100_000_000;
    assert_eq!(printed.contains("warning: the results will take"), !has_room, "{printed}");
}
