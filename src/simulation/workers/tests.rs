//! A decomposed grid gives what a whole one does.

use crate::backend::AdapterKind;
use crate::backend::testing::{Faults, has_gpu};
use crate::simulation::tests::{case, step};
use crate::{BackendChoice, Case, Error, Options, Precision, Quantity, Simulation};

const TIGHT: &str = "solver.tolerance=1e-12";
const PERIODIC_3D: &str = "boundary.z=periodic";
const PERIODIC_2D: &str = "boundary={x='wall', y='periodic'}";

fn cpu(precision: Precision, slabs: usize) -> Options {
    Options { backend: BackendChoice::Cpu, precision, slabs: Some(slabs), ..Options::default() }
}

/// Compares the fields and the series with those of one slab on the CPU. Gives the number of slabs.
#[track_caller]
fn assert_same(case: &Case, options: &Options, steps: u64, bound: f64) -> usize {
    let [mut whole, mut decomposed] =
        [&cpu(options.precision, 1), options].map(|options| step(Simulation::new(case, options).unwrap(), steps));
    assert!(decomposed.slabs() > 1 && whole.warnings() == decomposed.warnings(), "{:?}", decomposed.warnings());
    let scalars = (0..case.scalars.len()).map(Quantity::Scalar);
    for quantity in [Quantity::Phase, Quantity::Velocity(1), Quantity::FluidFraction].into_iter().chain(scalars) {
        let [a, b] = [&mut whole, &mut decomposed].map(|simulation| simulation.field(quantity).unwrap());
        assert_eq!(a.len(), b.len());
        let gap = a.iter().zip(&b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(gap < bound, "{quantity:?} differs by {gap} in\n{}", case.to_toml());
    }
    for ((name, a), (_, b)) in whole.diagnostics().unwrap().into_iter().zip(decomposed.diagnostics().unwrap()) {
        let allowed = if name == "pressure_iterations" { 1.0 } else { 100.0 * bound * (1.0 + a.abs()) };
        assert!((a - b).abs() <= allowed || (a.is_nan() && b.is_nan()), "{name} is {a} and {b} in\n{}", case.to_toml());
    }
    decomposed.slabs()
}

#[test]
fn every_scheme_crosses_seams() {
    for scheme in ["conservative", "explicit", "semi_implicit"].map(|name| format!("solver.scheme={name}")) {
        for ends in ["boundary.z=wall", PERIODIC_3D] {
            assert_same(&case(&[19, 17, 25], &[&scheme, ends, TIGHT]), &cpu(Precision::F64, 3), 50, 1e-8);
        }
        // The default scheme's own steps follow the fastest cell, whose rounding would part the two in time.
        let own = [scheme.as_str(), if scheme.ends_with("conservative") { "time.step=0.5" } else { "time.steps=50" }];
        assert_same(&case(&[19, 17, 25], &own), &cpu(Precision::F32, 2), 50, 1e-4);
        assert_same(&case(&[37, 45], &[&scheme, PERIODIC_2D, TIGHT]), &cpu(Precision::F64, 2), 50, 1e-8);
    }
}

#[test]
fn every_wall_law_crosses_seams_however_thin_the_slabs() {
    let open = |low: &str| format!("boundary={{{low}_min={{type='inlet', flow_rate=1}}, {low}_max='pressure'}}");
    let scalar = "scalar.0={name='T', diffusivity=0.5, initial='x + y + z'}";
    for cells in [&[37, 29][..], &[19, 13, 14]] {
        let scalar = if cells.len() == 2 { scalar.replace(" + z", "") } else { scalar.into() };
        for settings in [
            &["interface.free_energy=logarithmic", "solid.0.friction=0.5", "wetting.contact_angle='60 + y'"][..],
            &["solid.0.slip_length=0", "boundary.y_min=wall", "solid.0.center.1=9"],
            &[
                "boundary={x_min={type='pressure', value=0.2, passes='liquid'}, y_max={type='pressure', passes='ambient'}}",
            ],
            &[&scalar, "wetting.scalars.T={transfer=1, value=2}"],
            &[&open("x"), "solid.0.advancing_angle=110", "solid.0.receding_angle=50", "time.steady=1e-3"],
            &[&open(["y", "z"][cells.len() - 2]), &scalar, "solver.scheme=semi_implicit"],
            &["solver.scheme=explicit", "solver.walls=published", "solver.pressure=multigrid"],
        ] {
            assert_same(&case(cells, &[settings, &[TIGHT]].concat()), &cpu(Precision::F64, 7), 10, 1e-8);
        }
    }
}

#[test]
fn pictures_and_drop_shapes_show_no_seams() {
    let (case, folder) = (case(&[19, 17, 25], &["solid.0.center.2=16"]), tempfile::tempdir().unwrap());
    let [(whole, cap), (decomposed, decomposed_cap)] = [1, 4].map(|slabs| {
        let mut simulation = step(Simulation::new(&case, &cpu(Precision::F32, slabs)).unwrap(), 20);
        crate::output::write_preview(&mut simulation, &folder.path().join("a.png")).unwrap();
        let picture = image::open(folder.path().join("a.png")).unwrap().into_luma8();
        (picture, simulation.cap(crate::case::Phase::Liquid).unwrap())
    });
    // Rays take their steps from the seams, so they graze an outline differently.
    let is_plain = |&(x, y): &(u32, u32)| {
        let near = [(x - 3, y), (x + 3, y), (x, y - 3), (x, y + 3)];
        near.into_iter().all(|at| whole[at][0].abs_diff(whole[(x, y)][0]) < 8)
    };
    let pixels = (3..whole.width() - 3).flat_map(|x| (3..whole.height() - 3).map(move |y| (x, y)));
    let changed = pixels.filter(is_plain).filter(|&at| whole[at][0].abs_diff(decomposed[at][0]) > 12).count();
    assert!(changed < 20, "{changed} pixels");
    assert!(cap.cells == decomposed_cap.cells && cap.radius > 0.0, "{}", cap.radius);
    assert!((cap.radius - decomposed_cap.radius).abs() + (cap.height - decomposed_cap.height).abs() < 1e-3);
}

#[test]
fn a_transpose_may_leave_a_slab_nothing() {
    let settings = ["solver.scheme=semi_implicit", "solid=[]"];
    assert_same(&case(&[19, 2, 25], &settings), &cpu(Precision::F64, 3), 10, 1e-8);
}

#[test]
fn pores_are_joined_across_seams() {
    // A sealed tube through every seam, beside a channel that is open at both ends.
    let text = "
        domain = { size = [24, 48], cells = [24, 48] }
        liquid = { density = 1, viscosity = 1 }
        boundary = { y_min = { type = 'inlet', flow_rate = 1 }, y_max = 'pressure' }
        solid = [{ shape = 'formula', distance = 'max(x - 12, -max(abs(x - 6) - 3, abs(y - 24) - 20))' }]
        solver.tolerance = 1e-12
        time.steps = 1";
    let case = Case::parse(text, &[]).unwrap();
    assert_same(&case, &cpu(Precision::F64, 4), 5, 1e-8);
    assert!(Simulation::new(&case, &cpu(Precision::F64, 4)).unwrap().warnings()[0].starts_with("1 sealed pore"));
}

#[test]
fn a_grid_past_the_binding_limit_is_split_unasked() {
    if !has_gpu() {
        return;
    }
    let options = Options { backend: BackendChoice::Gpu, most_entries: Some(36_000), ..Options::default() };
    assert_same(&case(&[17, 17, 30], &["solver.scheme=explicit"]), &options, 4, 1e-4);
}

#[test]
fn two_devices_share_a_grid() {
    if !has_gpu() {
        return;
    }
    let options = Options { device: Some("0,0".into()), keeps_slabs_apart: true, ..Options::default() };
    assert_eq!(assert_same(&case(&[15, 14, 16], &[PERIODIC_3D]), &options, 6, 1e-4), 2);
}

#[test]
fn slabs_on_one_adapter_cross_their_seams_without_the_host() {
    if !has_gpu() {
        return;
    }
    let gpu = |slabs| Options { backend: BackendChoice::Gpu, slabs: Some(slabs), ..Options::default() };
    let open = [
        "boundary={y_min={type='inlet', flow_rate=1}, y_max='pressure'}",
        "scalar.0={name='T', diffusivity=0.5, initial='y'}",
    ];
    for (cells, settings, slabs) in [
        (&[15, 14, 16][..], &[PERIODIC_3D][..], 2),
        (&[15, 14, 16], &["solver.scheme=semi_implicit"], 3),
        (&[37, 29], &open, 5),
        // So thin that a slab fetches its own layers round the period.
        (&[15, 14, 4], &[PERIODIC_3D], 2),
    ] {
        let case = case(cells, settings);
        assert_same(&case, &gpu(slabs), 6, 1e-4);
        let mut simulation = step(Simulation::new(&case, &gpu(slabs)).unwrap(), 8);
        simulation.take_traffic().unwrap();
        let waits = step(simulation, 16).take_traffic().unwrap().waits;
        assert!((1..=8).contains(&waits), "{waits} waits in 8 steps of {settings:?}");
    }
}

#[test]
fn checked_runs_cross_seams_blocks_and_open_faces() {
    let open = ["boundary={x_min={type='inlet', flow_rate=1}, x_max='pressure'}", "solid.0.friction=0.5"];
    assert_same(&case(&[19, 13, 14], &[open[0], open[1], TIGHT]), &cpu(Precision::F64, 3), 3, 1e-8);
    assert_same(&case(&[37, 29], &["solver.scheme=semi_implicit", PERIODIC_2D]), &cpu(Precision::F32, 4), 3, 1e-4);
    // The whole of this one is swept in blocks, by several threads.
    assert_same(&case(&[61, 59, 57], &["solver.scheme=explicit"]), &cpu(Precision::F32, 2), 1, 1e-4);
}

#[test]
fn an_error_on_one_slab_is_the_error_of_all() {
    let case = case(&[20, 40], &["initial.velocity=['1/(y - 38.5)', 0]"]);
    let error = Simulation::new(&case, &cpu(Precision::F32, 3)).err().unwrap();
    assert!(matches!(&error, Error::Input(text) if text.contains("initial.velocity")), "{error}");
    assert!(
        matches!(Simulation::new(&case, &cpu(Precision::F32, 21)), Err(Error::Input(text)) if text.contains("at most 20"))
    );
}

#[test]
fn a_grid_past_the_memory_is_refused_with_one_that_fits() {
    let error = Simulation::new(&case(&[2000, 2000, 2000], &[]), &cpu(Precision::F64, 1)).err().unwrap();
    assert!(matches!(&error, Error::Input(text) if text.contains("The largest of its shape")), "{error}");
}

/// Starts a grid of `cells` under `auto`, or on the GPU, with an adapter that has these faults.
fn start_with(faults: &Faults, backend: BackendChoice, cells: &[usize]) -> crate::Result<Simulation> {
    let options = Options { backend, ..Options::default() };
    faults.clone().during(|| Simulation::new(&case(cells, &["solver.scheme=explicit"]), &options))
}

fn hardware() -> Faults {
    Faults { poses_as: Some(AdapterKind::Discrete), ..Faults::default() }
}

const LARGE: &[usize] = &[320, 320];

#[test]
fn auto_takes_a_gpu_for_a_large_grid_only() {
    if has_gpu() {
        let [small, large] =
            [&[300, 320], LARGE].map(|cells| start_with(&hardware(), BackendChoice::Auto, cells).unwrap());
        assert_eq!([small.backend(), large.backend()], ["cpu", "gpu"]);
    }
}

/// Under `auto` it is on the CPU, with a warning that has these words. Asking for the GPU gives an error with them.
#[track_caller]
fn assert_passed_over(faults: &Faults, words: &str) {
    let simulation = start_with(faults, BackendChoice::Auto, LARGE).unwrap();
    let is_told = |warning: &String| warning.contains("on the CPU instead") && warning.contains(words);
    assert!(simulation.backend() == "cpu" && simulation.warnings().iter().any(is_told), "{:?}", simulation.warnings());
    let error = start_with(faults, BackendChoice::Gpu, LARGE).err().unwrap();
    assert!(matches!(&error, Error::Run(text) if text.contains(words)), "{error}");
}

#[test]
fn an_adapter_that_does_not_open_is_passed_over() {
    if has_gpu() {
        assert_passed_over(&Faults { fails_to_open: true, ..hardware() }, "cannot open the GPU");
    }
}

#[test]
fn a_miscompiled_kernel_is_named_and_remembered_until_the_driver_changes() {
    if !has_gpu() {
        return;
    }
    let sound = Faults { driver: Some(format!("version {}", fastrand::u64(..))), ..hardware() };
    assert_passed_over(&Faults { spoilt_kernel: Some("thin/flux"), ..sound.clone() }, "`thin/flux`");
    assert_passed_over(&sound, "`thin/flux`");
    assert_eq!(start_with(&hardware(), BackendChoice::Auto, LARGE).unwrap().backend(), "gpu");
}

#[test]
fn a_grid_past_the_gpus_memory_is_refused_before_its_set_up() {
    if !has_gpu() {
        return;
    }
    // The set-up would stop at this formula.
    let case = case(&[90, 90, 90], &["initial.velocity=['1/(x - 45)', 0, 0]"]);
    let faults = Faults { memory: Some(20 << 20), ..hardware() };
    let error = faults.during(|| Simulation::new(&case, &Options::default())).err().unwrap().to_string();
    let side: usize = error.split_once("that fits is ").expect(&error).1.split(' ').next().unwrap().parse().unwrap();
    // At a little over 100 bytes a cell, with the halo.
    assert!(error.contains("the memory of the GPU") && (45..58).contains(&side), "{error}");
}

#[test]
fn the_fields_of_an_integrated_gpu_count_as_the_hosts() {
    let side = (crate::simulation::installed_memory() as f64 / 60.0).cbrt() as usize;
    let shortage =
        |kind| crate::simulation::setup::memory::shortage(&case(&[side; 3], &[]), Precision::F32, 1, Some(kind));
    assert!(shortage(AdapterKind::Discrete).is_none() && shortage(AdapterKind::Integrated).is_some());
}
