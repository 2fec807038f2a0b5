//! A solve undoes the finite-difference operator, which is written out here by its stencil.

use super::Edge::{Closed, Open};
use super::{Ends, Spectral};
use crate::Precision;
use crate::backend::testing::{has_gpu, open_gpu};
use crate::backend::{Comparison, Device, Gpu, Rigour};
use crate::grid::{Coordinates, End, Grid, moved};
use crate::parallel::Slab;

const KINDS: [Ends; 6] = [
    Ends::Periodic,
    Ends::Centred([Closed, Closed]),
    Ends::Centred([Open, Open]),
    Ends::Centred([Closed, Open]),
    Ends::Centred([Open, Closed]),
    Ends::Faces,
];
const SMALL: [&[usize]; 9] =
    [&[1, 1], &[2, 3], &[40, 27], &[37, 14], &[1, 50], &[64, 1], &[18, 5, 8], &[7, 1, 11], &[3, 13, 2]];
const LONG: [&[usize]; 4] = [&[2560, 3], &[10, 2187], &[2, 2, 4096], &[1031, 2]];
/// What lies in the halos, and on faces that are held at zero.
const UNUSED: f64 = 1e9;

fn grid(cells: &[usize]) -> Grid {
    Grid::new(cells.len(), std::array::from_fn(|a| cells.get(a).copied().unwrap_or(1)), [[End::Wall; 2]; 3])
}

fn is_held(grid: &Grid, ends: [Ends; 3], at: Coordinates) -> bool {
    (0..grid.dim).any(|a| ends[a] == Ends::Faces && at[a] == 0)
}

fn minus_laplacian(grid: &Grid, ends: [Ends; 3], values: &[f64]) -> Vec<f64> {
    let mut image = vec![0.0; grid.len];
    for at in grid.span(0, 0).filter(|&at| !is_held(grid, ends, at)) {
        let here = values[grid.index(at)];
        for (axis, side, step) in (0..grid.dim).flat_map(|axis| [(axis, 0, -1), (axis, 1, 1)]) {
            let next = moved(at, axis, step);
            let neighbour = match ends[axis] {
                _ if grid.contains(next) => values[grid.index(next)],
                Ends::Periodic => values[grid.index(moved(next, axis, -step * grid.cells[axis] as isize))],
                Ends::Centred(edges) if edges[side] == Closed => here,
                Ends::Centred(_) => -here,
                Ends::Faces => 0.0,
            };
            image[grid.index(at)] += here - neighbour;
        }
    }
    image
}

fn check(device: &mut Device, cells: &[usize], ends: [Ends; 3], c: [f64; 3], tolerance: f64) {
    let (grid, mut random) = (grid(cells), fastrand::Rng::with_seed(3));
    let free = || grid.span(0, 0).filter(|&at| !is_held(&grid, ends, at)).map(|at| grid.index(at));
    let mut exact = vec![0.0; grid.len];
    free().for_each(|i| exact[i] = 2.0 * random.f64() - 1.0);
    // Where constants solve the equation, the answer has no mean, and a mean on the right is dropped.
    let is_singular = c[0] == 0.0 && ends[..grid.dim].iter().all(|kind| KINDS[..2].contains(kind));
    let mean = if is_singular { exact.iter().sum::<f64>() / grid.count() as f64 } else { 0.0 };
    let once = minus_laplacian(&grid, ends, &exact);
    let twice = minus_laplacian(&grid, ends, &once);
    let mut right = vec![UNUSED; grid.len];
    free().for_each(|i| right[i] = c[0] * exact[i] + c[1] * once[i] + c[2] * twice[i] + mean);

    let values = device.upload(&right).unwrap();
    Spectral::new(device, &Slab::all_of(grid), None, ends).unwrap().solve(device, values, c);
    let mut found = device.read(values, 0..grid.len).unwrap();
    for at in grid.span(0, 0) {
        let error = std::mem::replace(&mut found[grid.index(at)], UNUSED) - (exact[grid.index(at)] - mean);
        let allowed = if is_held(&grid, ends, at) { 0.0 } else { tolerance };
        assert!(error.abs() <= allowed, "{cells:?}, {ends:?}, {c:?}: off by {error} at {at:?}");
    }
    assert!(found.iter().all(|&value| value == UNUSED), "{cells:?}, {ends:?}: a halo changed");
}

/// Every kind of end on every axis, with the same kind on the other axes and with different ones.
fn check_all(device: &mut Device, tolerance: f64) {
    for first in 0..KINDS.len() {
        let ends = |step: usize| std::array::from_fn(|a| KINDS[(first + a * step) % KINDS.len()]);
        for cells in SMALL {
            // The Poisson equation amplifies rounding by the square of the length.
            check(device, cells, ends(0), [0.0, 1.0, 0.0], 50.0 * tolerance);
            check(device, cells, ends(1), [1.0, 0.7, 0.1], tolerance);
        }
        LONG.iter().for_each(|cells| check(device, cells, ends(1), [1.0, 0.7, 0.1], tolerance));
    }
}

#[test]
fn the_cpu_inverts_the_operator() {
    check_all(&mut Device::cpu(Precision::F64), 1e-13);
    check_all(&mut Device::cpu(Precision::F32), 2e-5);
}

#[test]
fn the_gpu_inverts_the_operator() {
    if has_gpu() {
        let mut device = Device::gpu(Gpu::new(&open_gpu()));
        check_all(&mut device, 2e-5);
        // More long lines than the groups take in one turn.
        check(&mut device, &[1080, 2052], [Ends::Faces, Ends::Periodic, Ends::Periodic], [1.0, 0.7, 0.1], 2e-5);
    }
}

#[test]
fn each_transform_matches_its_twin() {
    if has_gpu() {
        let comparison = Comparison::new(&open_gpu(), Rigour::Thorough);
        let mut device = comparison.device();
        check(&mut device, &[2560, 3], [KINDS[3], KINDS[5], KINDS[0]], [1.0, 0.7, 0.1], 2e-5);
        check(&mut device, &[19, 12, 10], [KINDS[5], KINDS[0], KINDS[2]], [0.0, 1.0, 0.0], 1e-4);
        assert_eq!(comparison.mismatches().unwrap(), []);
    }
}

#[test]
fn threads_do_not_change_the_answer() {
    let (grid, mut random) = (grid(&[45, 37, 31]), fastrand::Rng::with_seed(5));
    let right: Vec<f64> = (0..grid.len).map(|_| random.f64()).collect();
    let solve = || {
        let mut device = Device::cpu(Precision::F32);
        let values = device.upload(&right).unwrap();
        let spectral = Spectral::new(&mut device, &Slab::all_of(grid), None, [KINDS[0], KINDS[5], KINDS[3]]).unwrap();
        spectral.solve(&mut device, values, [0.0, 1.0, 0.0]);
        device.read(values, 0..grid.len).unwrap()
    };
    let [one, three] = [1, 3].map(|n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap().install(solve));
    assert!(one == three);
}

#[test]
fn lengths_with_a_prime_above_five_are_awkward() {
    assert_eq!(Spectral::awkward_lengths(&grid(&[2560, 2187, 1])), [0; 0]);
    assert_eq!(Spectral::awkward_lengths(&grid(&[14, 30, 37])), [14, 37]);
}
