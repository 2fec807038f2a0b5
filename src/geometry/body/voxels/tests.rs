use glam::{DVec3, USizeVec3};

use super::Voxels;
use super::block::Block;
use crate::geometry::body::frame::Frame;
use crate::geometry::body::lattice::{Tile, indices};
use crate::geometry::body::tests::domain;
use crate::geometry::cells::fraction;

/// An image of `side` voxels on `cells` cells. `inside` is given the voxels' centres.
fn rebuilt(dim: usize, side: usize, cells: usize, wraps: bool, inside: impl Fn(DVec3) -> bool + Sync) -> Voxels {
    let counts = USizeVec3::new(side, side, if dim == 3 { side } else { 1 });
    let frame = Frame::new(&domain(dim, cells, 1.0), [wraps; 3]);
    Voxels::new(&Block::from_fn(counts, |at| inside(at.as_dvec3() + 0.5)), &frame)
}

#[test]
fn a_sphere_loses_its_steps_on_any_grid() {
    let exact = |p: DVec3| p.distance(DVec3::new(15.7, 16.0, 16.4)) - 11.0;
    for cells in [13, 32, 45] {
        let (voxels, size) = (rebuilt(3, 32, cells, false, |p| exact(p) < 0.0), 32.0 / cells as f64);
        let errors: Vec<f64> = indices(USizeVec3::ZERO, voxels.distance.counts)
            .filter(|at| exact(at.as_dvec3() * size).abs() < 2.0)
            .map(|at| f64::from(voxels.distance.at(at)) * size - exact(at.as_dvec3() * size))
            .collect();
        // `docs/geometry.md` states this limit. The staircase itself is off by about 1 / sqrt(12) = 0.29 voxels.
        let error = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        assert!(error < 0.14, "{error} voxels on {cells} cells");
    }
}

#[test]
fn walls_and_throats_of_one_voxel_survive() {
    let slit = |p: DVec3| p.x.floor() == 7.0;
    let tube = |p: DVec3| p.x.floor() == 7.0 && p.y.floor() == 5.0;
    let stairs = |p: DVec3| (0.0..2.0).contains(&(p.x - p.y));
    for thin in [&slit as &(dyn Fn(DVec3) -> bool + Sync), &tube, &stairs] {
        for is_solid in [false, true] {
            let voxels = rebuilt(3, 14, 14, false, |p| thin(p) == is_solid);
            for cell in indices(USizeVec3::ZERO, USizeVec3::splat(14)).filter(|at| thin(at.as_dvec3() + 0.5)) {
                let corners = voxels.distance.corners(cell).map(f64::from);
                assert!(!is_solid || fraction::of_cube(corners) == 0.0, "at {cell}");
                // The flow is solved for on each face between two cells of a throat.
                for axis in (0..3).filter(|&axis| !is_solid && cell[axis] > 0) {
                    let is_joined = thin(cell.as_dvec3() + 0.5 - DVec3::AXES[axis]);
                    assert!(!is_joined || fraction::mean(&fraction::face(&corners, axis, 0)) > 1e-3, "at {cell}");
                }
            }
        }
    }
}

#[test]
fn a_disc_wraps_round_periodic_faces_and_is_known_from_afar() {
    let exact = |p: DVec3| ((p - DVec3::new(3.0, 38.0, 0.0) + 20.0).map(|x| x.rem_euclid(40.0)) - 20.0).truncate();
    let voxels = rebuilt(2, 40, 40, true, |p| exact(p).length() < 9.0);
    let tile = Tile { start: USizeVec3::ZERO, counts: USizeVec3::new(40, 40, 1), first: DVec3::new(0.5, 0.5, 0.0) };
    let mut distances = vec![0.0; 1600];
    voxels.sample(&tile, 25.0, &mut distances);
    for (p, distance) in tile.points().zip(distances) {
        assert!((distance - (exact(p).length() - 9.0)).abs() < 0.4, "{distance} at {p}");
    }
}
