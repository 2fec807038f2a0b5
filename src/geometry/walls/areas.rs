//! The piece of wall that each ghost cell stands for.

use super::wall::{Wall, Walls, dot};
use crate::grid::{Coordinates, Site, moved};

/// A slope is at least this, so that a wall along the grid needs no formula of its own.
const LEAST_SLOPE: f64 = 1e-3;

impl Walls<'_> {
    /// That of a ghost's faces towards real cells, projected on the wall. These add up to the area of any wall.
    pub fn stepped_area(&self, wall: &Wall, at: Coordinates) -> f64 {
        let projection = |axis: usize, face: Coordinates| {
            let normal = (!wall.is_aligned).then(|| self.normal(Site::Face(axis).position(face))).flatten();
            normal.unwrap_or(wall.normal)[axis].abs()
        };
        let sides = (0..2 * self.cut.grid.dim).map(|n| (n / 2, 2 * (n as isize % 2) - 1));
        let steps = sides.filter(|&(axis, step)| self.cut.is_real(Site::Centre, moved(at, axis, step)));
        steps.map(|(axis, step)| projection(axis, moved(at, axis, step.max(0)))).sum()
    }

    /// On a smooth wall: the area, within the ghost's cell, of a parallel surface that just clears the real cells' centres.
    /// Unlike the steps, these pieces lie evenly about their ghosts, so that they place a contact line truly.
    pub fn smooth_area(&self, wall: &Wall, at: Coordinates) -> Option<f64> {
        let (distance, dim) = (self.distance, self.cut.grid.dim);
        let is_straight = |height: f64| (distance.clearance(wall.along_normal(height)) / height - 1.0).abs() < 0.05;
        if wall.is_aligned || !(is_straight(1.5) && is_straight(-2.0)) {
            return None;
        }
        let gradient = distance.gradient(Site::Centre.position(at));
        let slopes = gradient.map(|slope| slope.abs().max(LEAST_SLOPE));
        let corner = |n: u32| {
            let rise: f64 = (0..3).map(|a| f64::from(n >> a & 1) * slopes[a]).sum();
            (wall.depth - rise).max(0.0).powi(2) * if n.count_ones().is_multiple_of(2) { 1.0 } else { -1.0 }
        };
        let section = (0..8).map(corner).sum::<f64>() / (2.0 * slopes.iter().product::<f64>());
        let curvature: f64 = (0..dim).map(|axis| distance.bend(wall.point, axis)).sum();
        let area = section * dot(gradient, gradient).sqrt() / (1.0 - curvature * wall.depth).max(0.5);
        Some(if area > 1e-6 { area } else { 0.0 })
    }
}
