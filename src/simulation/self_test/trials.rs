//! Small runs that between them call every kernel.

use std::sync::Arc;

use crate::backend::kernels::linear::Diagonal;
use crate::backend::kernels::measure::Triad;
use crate::backend::{Context, Device, Gpu, Launch};
use crate::case::Phase;
use crate::grid::{End, Grid, TILE};
use crate::linear::{Ends, Spectral};
use crate::parallel::Slab;
use crate::simulation::measure::cap;
use crate::simulation::measure::fields::Quantity;
use crate::simulation::measure::render::View;
use crate::simulation::worker::Worker;
use crate::{Case, Result};

const SETTINGS: [&[&str]; 9] = [
    &[],
    &["interface.preserve_volume=false", "interface.viscosity_mean=harmonic"],
    &["interface.free_energy=logarithmic", "wetting.friction=0.5"],
    &["solid.0.slip_length=0", "boundary.y_min=wall", "boundary.y_max={type='pressure', passes='ambient'}"],
    &["interface.viscosity_mean=linear", "solid.0.friction=0.5"],
    &[
        "solid.0.contact_angle=170",
        "scalar.0={name='T', diffusivity=0.5, initial='x'}",
        "wetting.scalars.T={transfer=1, value=2}",
    ],
    &[
        "boundary.y_min={type='inlet', flow_rate=1, fluid='x - 5.3'}",
        "boundary.y_max={type='pressure', value='0.01*sin(t)'}",
        "time.steady=1e-3",
        "wetting={advancing_angle=110, receding_angle=70}",
        "solid.0.receding_angle=50",
    ],
    &["solver.scheme=explicit", "solver.walls=published"],
    &["solver.scheme=semi_implicit", "interface.viscosity_mean=harmonic"],
];

/// Between them, they call each kernel that has a form for a round grid.
const ROUND_SETTINGS: [&[&str]; 3] = [SETTINGS[1], SETTINGS[5], SETTINGS[6]];

/// A prime, whose transform outgrows a workgroup's own memory and so passes through storage.
const LONG_LINE: usize = 1031;

/// Past the first batches, so that a GPU's solves run on a budget.
const WHOLE_STEPS: u64 = 10;

fn cells(dim: usize) -> &'static [usize] {
    if dim == 2 { &[37, 29] } else { &[19, 13, 11] }
}

/// A drop that falls on a slipping sphere, with every kind of end. Lengths are in cells.
pub(crate) fn case(cells: &[usize], settings: &[&str]) -> Case {
    let dim = cells.len();
    let point =
        |fractions: [f64; 3]| cells.iter().zip(fractions).map(|(&n, fraction)| n as f64 * fraction).collect::<Vec<_>>();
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
    Case::parse(&text, settings).expect("a valid case")
}

fn take_steps(mut worker: Worker, steps: u64) -> Result<Worker> {
    while worker.solver.clock.steps < steps {
        worker.advance(f64::INFINITY, steps - worker.solver.clock.steps, &|| false)?;
    }
    Ok(worker)
}

/// Calls each kernel that there is in `dim` dimensions, on the devices that `open` gives.
pub(crate) fn call_every_kernel(dim: usize, open: impl Fn() -> Device) -> Result<()> {
    for settings in SETTINGS {
        take_steps(Worker::alone(&case(cells(dim), settings), open())?, 2)?.integrals()?;
    }
    for settings in ROUND_SETTINGS.into_iter().filter(|_| dim == 2) {
        let settings =
            [&["domain.axisymmetric=true", "boundary.x=wall", "wetting.contact_angle=170"], settings].concat();
        take_steps(Worker::alone(&case(cells(dim), &settings), open())?, 2)?.integrals()?;
    }
    // Clear of the mirror, so that it is a cap.
    let mut worker = Worker::alone(&case(cells(dim), &["drop.0.radius=4"]), open())?;
    cap::measure(&mut worker.solver, Phase::Liquid)?;
    if dim == 3 {
        draw(&mut worker)?;
    }
    call_the_rest(dim, &mut open())
}

/// With the solid whole, cut and hidden.
pub(crate) fn draw(worker: &mut Worker) -> Result<Vec<Vec<[f32; 4]>>> {
    let samples: Vec<_> = (0..900).map(|n| [n % 30, n / 30].map(|n| 0.81 * n as f32 - 12.0)).collect();
    let view = |cut: [f64; 3]| View {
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
    [[-1e6; 3], [4.3, 1e6, 5.1], [1e6; 3]].into_iter().map(|cut| worker.render(&view(cut), &samples)).collect()
}

/// Those of long lines, of plain tiles, of seams and of the bench.
fn call_the_rest(dim: usize, device: &mut Device) -> Result<()> {
    let grid = Grid::new(dim, [LONG_LINE, 3, dim - 1], [[End::Periodic; 2]; 3]);
    let [first, second, sums] = [device.zeros(grid.len)?, device.zeros(grid.len)?, device.zeros(grid.len)?];
    Spectral::new(device, &Slab::all_of(grid), None, [Ends::Periodic; 3])?.solve(device, first, [1.0, 1.0, 0.0]);
    device.copy([first, second], &[3..400, 1003..1400], &[70..467, 600..997]);
    let (conductance, owned) = (device.zeros(dim * grid.len)?, device.fractions(&vec![1.0; grid.len])?);
    let plain = device.zeros(grid.len / TILE)?;
    device.run(Launch::new(grid), Diagonal { conductance, owned, inverse: first, plain, marks_plain: 1 });
    device.run(Launch::new(grid), Triad { first, second, sums });
    Ok(())
}

/// The largest difference in C between the GPU and the CPU after some whole steps, of the default scheme and of the FFT's.
pub(crate) fn difference_in_runs(dim: usize, context: &Arc<Context>) -> Result<f64> {
    let mut largest: f64 = 0.0;
    for settings in [SETTINGS[0], SETTINGS[8]] {
        let phase = |device: Device| {
            let mut worker = take_steps(Worker::alone(&case(cells(dim), settings), device)?, WHOLE_STEPS)?;
            worker.block(Quantity::Phase, worker.solver.cells.grid.ranges(0, 0))
        };
        let (cpu, gpu) = (phase(Device::default())?, phase(Device::gpu(Gpu::new(context)))?);
        largest = cpu.iter().zip(gpu).map(|(cpu, gpu)| (cpu - gpu).abs()).fold(largest, f64::max);
    }
    Ok(largest)
}
