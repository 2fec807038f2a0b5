//! The GPU against its CPU twin, and the twins in a checked build.

pub(super) use super::self_test::trials::case;
use super::self_test::trials::{call_every_kernel, draw};
use super::{Options, Quantity, Simulation};
use crate::BackendChoice;
use crate::backend::testing::{Faults, has_gpu, kernel_names, open_gpu};
use crate::backend::{Comparison, Device, Rigour};
use crate::case::Phase;

pub(super) fn step(mut simulation: Simulation, steps: u64) -> Simulation {
    simulation.run_to_step(steps).unwrap();
    simulation
}

#[test]
fn each_kernel_matches_its_twin_on_random_input() {
    if !has_gpu() {
        return;
    }
    for (dim, left_out) in [(2, &["picture/bricks", "picture/march"][..]), (3, &[])] {
        let comparison = Comparison::new(&open_gpu(), Rigour::Thorough);
        call_every_kernel(dim, || comparison.device()).unwrap();
        assert_eq!(comparison.mismatches().unwrap(), []);
        let compared = comparison.kernels();
        assert_eq!(kernel_names().into_iter().filter(|name| !compared.contains(name)).collect::<Vec<_>>(), left_out);
    }
}

#[test]
fn the_drop_and_the_pictures_that_are_compared_are_not_empty() {
    let start = |cells: &[usize]| Simulation::on(&case(cells, &["drop.0.radius=4"]), Device::default()).unwrap();
    let [mut planar, mut spatial] = [start(&[37, 29]), start(&[19, 13, 11])];
    assert!([&mut planar, &mut spatial].into_iter().all(|it| it.cap(Phase::Liquid).unwrap().radius > 0.0));
    for picture in draw(&mut spatial.worker).unwrap() {
        assert!(picture.iter().filter(|colour| colour[3] > 0.5).count() > 50);
    }
}

#[cfg(debug_assertions)]
#[test]
fn checked_kernels_stay_within_their_buffers_and_have_no_races() {
    for (dim, precision) in [(2, crate::Precision::F64), (3, crate::Precision::F32)] {
        crate::backend::cpu::races::watch(|| call_every_kernel(dim, || Device::cpu(precision)).unwrap());
    }
}

/// Sums keep their order, so any difference comes from a race between lanes or between groups.
#[test]
fn lanes_and_groups_may_run_in_any_order() {
    if !has_gpu() {
        return;
    }
    let contexts = [false, true].map(|runs_backwards| Faults { runs_backwards, ..Faults::default() }.during(open_gpu));
    let rich = [
        "boundary.y_min={type='inlet', flow_rate=1}",
        "boundary.y_max=pressure",
        "solid.0.friction=0.5",
        "scalar.0={name='T', diffusivity=0.5, initial='x'}",
        "wetting.scalars.T={transfer=1, value=2}",
    ];
    let long = ["solver.scheme=explicit", "solid=[]", "drop.0.radius=3"];
    for (cells, settings) in [
        (&[19, 13, 11][..], &rich[..]),
        (&[19, 13, 11], &["solver.scheme=semi_implicit"]),
        (&[37, 29], &["interface.free_energy=logarithmic"]),
        (&[37, 29], &["solver.scheme=explicit", "solver.walls=published"]),
        (&[1031, 9], &long),
    ] {
        let [forwards, backwards] = contexts.each_ref().map(|context| {
            let device = Device::gpu(crate::backend::Gpu::new(context));
            let mut simulation = step(Simulation::on(&case(cells, settings), device).unwrap(), 6);
            let scalars = (0..simulation.case().scalars.len()).map(Quantity::Scalar);
            let quantities = [Quantity::Phase, Quantity::Velocity(0), Quantity::Pressure].into_iter().chain(scalars);
            quantities.map(|quantity| simulation.field(quantity).unwrap()).collect::<Vec<_>>()
        });
        assert!(forwards == backwards && forwards[1].iter().any(|&u| u != 0.0), "{cells:?}, {settings:?}");
    }
}

/// Runs on the CPU, and on a GPU if there is one. Gives what has blown up after one value of a field is replaced.
fn blown_up_by(settings: &[&str], name: &str, value: f64) -> Vec<Option<Quantity>> {
    let backends = [BackendChoice::Cpu].into_iter().chain(has_gpu().then_some(BackendChoice::Gpu));
    let outcome = |backend| {
        let options = Options { backend, ..Options::default() };
        let mut simulation = Simulation::new(&case(&[37, 29], settings), &options).unwrap();
        let part = simulation.parts().into_iter().find(|part| part.name == name).unwrap();
        let mut row = simulation.read_layers(&part, 20..21).unwrap();
        row[30] = value;
        simulation.write_layers(&part, 20..21, &row).unwrap();
        let worker = &mut simulation.worker;
        let outcome = worker.health.check(&mut worker.solver, &[], &mut worker.warnings);
        assert_eq!(outcome.is_err(), simulation.blown_up().is_some());
        simulation.blown_up()
    };
    backends.map(outcome).collect()
}

#[test]
fn one_huge_value_is_a_blow_up_whether_or_not_it_is_finite() {
    let scalar = ["scalar.0={name='T', diffusivity=0.5, initial='x'}"];
    for (name, quantity, huge) in [
        ("phase", Quantity::Phase, -30.0),
        ("velocity_y", Quantity::Velocity(0), 1e25),
        ("scalar_T", Quantity::Scalar(0), 1e25),
    ] {
        for (value, expected) in
            [(f64::NAN, Some(quantity)), (f64::INFINITY, Some(quantity)), (huge, Some(quantity)), (1.5, None)]
        {
            assert!(blown_up_by(&scalar, name, value).iter().all(|&found| found == expected), "{name} = {value}");
        }
    }
}

#[test]
fn a_run_on_the_gpu_follows_the_cpu() {
    if !has_gpu() {
        return;
    }
    // Automatic steps follow the fastest cell, and so would bring the two to different times.
    let start = |backend| {
        Simulation::new(&case(&[37, 41, 29], &["time.step=0.5"]), &Options { backend, ..Options::default() }).unwrap()
    };
    let [first, cpu, gpu] = [(BackendChoice::Cpu, 0), (BackendChoice::Cpu, 100), (BackendChoice::Gpu, 100)]
        .map(|(backend, steps)| step(start(backend), steps).field(Quantity::Phase).unwrap());
    let largest_difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(largest_difference(&first, &cpu) > 1.0, "the drop should have moved");
    assert!(largest_difference(&cpu, &gpu) < 1e-3, "{}", largest_difference(&cpu, &gpu));
}
