//! The GPU against its CPU twin.

use super::{Options, Quantity, Shot, Simulation};
use crate::backend::testing::{Compared, comparing_device, has_gpu, not_compared};
use crate::case::Phase;
use crate::grid::{End, Grid};
use crate::{BackendChoice, Case};

/// A drop that falls on a slipping sphere, with every kind of end. Lengths are in cells.
pub(super) fn case(cells: &[usize], settings: &[&str]) -> Case {
    let dim = cells.len();
    let point = |shares: [f64; 3]| cells.iter().zip(shares).map(|(&n, share)| n as f64 * share).collect::<Vec<_>>();
    let text = format!(
        "domain = {{ size = {cells:?}, cells = {cells:?}, gravity = {:?} }}
         liquid = {{ density = 1, viscosity = 0.2 }}
         ambient = {{ density = 0.01, viscosity = 0.01 }}
         interface.tension = 1
         boundary = {{ x = 'periodic', y_min = {{ type = 'wall', velocity = {:?} }}, y_max = 'symmetry' }}
         solid = [{{ shape = 'sphere', center = {:?}, radius = {}, contact_angle = 60, slip_length = 0.5 }}]
         drop = [{{ shape = 'sphere', center = {:?}, radius = {} }}]
         time.steps = 100",
        &[0.0, -0.002, 0.0][..dim],
        &[0.05, 0.0, 0.0][..dim],
        point([0.21, 0.25, 0.52]),
        cells[0] as f64 * 0.24,
        point([0.3, 0.6, 0.47]),
        cells[0] as f64 * 0.27,
    );
    Case::parse(&text, settings).unwrap()
}

pub(super) fn step(mut simulation: Simulation, steps: u64) -> Simulation {
    while simulation.steps() < steps {
        simulation.advance(f64::INFINITY, steps - simulation.steps()).unwrap();
    }
    simulation
}

/// Measures the drop, and in 3D draws it with the solid whole, cut and hidden.
fn look_at(mut simulation: Simulation) {
    assert!(simulation.cap(Phase::Liquid).unwrap().radius > 0.0);
    if simulation.case().domain.dim == 2 {
        return;
    }
    let samples: Vec<_> = (0..900).map(|n| [n % 30, n / 30].map(|n| 0.81 * n as f32 - 12.0)).collect();
    for cut in [[-1e6; 3], [4.3, 1e6, 5.1], [1e6; 3]] {
        let shot = Shot {
            eye: [7.0, 6.0, 5.0],
            right: [2.0, -2.0, 1.0].map(|x| x / 3.0),
            up: [-2.0, -1.0, 2.0].map(|x| x / 3.0),
            forward: [1.0, 2.0, 2.0].map(|x| x / 3.0),
            bounds: [[0.0; 3], [19.0, 13.0, 11.0]],
            cut,
            closes_solids: true,
            fluid: Some(Phase::Liquid),
            tint: [0.2, 0.5, 0.9],
            opacity: 0.7,
        };
        assert!(simulation.draw(&shot, &samples).unwrap().iter().filter(|colour| colour[3] > 0.5).count() > 50);
    }
}

#[test]
fn each_kernel_matches_its_twin_on_random_input() {
    if !has_gpu() {
        return;
    }
    let compared = Compared::default();
    for cells in [&[37, 29][..], &[19, 13, 11]] {
        for settings in [
            &[][..],
            &["interface.preserve_volume=false", "interface.viscosity_mean=harmonic"],
            &["interface.free_energy=logarithmic", "wetting.friction=0.5"],
            &["interface.viscosity_mean=linear", "solid.0.friction=0.5"],
            &["scalar.0={name='T', diffusivity=0.5, initial='x'}", "wetting.scalars.T={transfer=1, value=2}"],
            &[
                "boundary.y_min={type='inlet', flow_rate=1}",
                "boundary.y_max=pressure",
                "time.steady=1e-3",
                "wetting={advancing_angle=110, receding_angle=70}",
                "solid.0.receding_angle=50",
            ],
            &["solver.scheme=explicit", "solver.walls=published"],
            &["solver.scheme=semi_implicit", "interface.viscosity_mean=harmonic"],
        ] {
            let simulation = Simulation::on(&case(cells, settings), comparing_device(&compared)).unwrap();
            step(simulation, 2).diagnostics().unwrap();
        }
        let grid = Grid::new(cells.len(), [9, 7, if cells.len() == 3 { 5 } else { 1 }], [[End::Wall; 2]; 3]);
        crate::bench::bandwidth(&mut comparing_device(&compared), grid, 0.0).unwrap();
        // Clear of the mirror, so that it is a cap.
        look_at(Simulation::on(&case(cells, &["drop.0.radius=4"]), comparing_device(&compared)).unwrap());
        let only_in_3d = if cells.len() == 2 { &["picture/bricks", "picture/march"][..] } else { &[] };
        assert_eq!(not_compared(&compared, cells.len()), only_in_3d);
    }
}

#[test]
fn a_run_on_the_gpu_follows_the_cpu() {
    if !has_gpu() {
        return;
    }
    let start =
        |backend| Simulation::new(&case(&[37, 41, 29], &[]), &Options { backend, ..Options::default() }).unwrap();
    let [first, cpu, gpu] = [(BackendChoice::Cpu, 0), (BackendChoice::Cpu, 100), (BackendChoice::Gpu, 100)]
        .map(|(backend, steps)| step(start(backend), steps).field(Quantity::Phase).unwrap());
    let largest_difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(largest_difference(&first, &cpu) > 1.0, "the drop should have moved");
    assert!(largest_difference(&cpu, &gpu) < 1e-3, "{}", largest_difference(&cpu, &gpu));
}
