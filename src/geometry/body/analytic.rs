//! Shapes whose Euclidean distance is known in closed form.

use glam::{DMat3, DVec2, DVec3};

use super::frame::{Bounds, FELT, Frame, Side, rotation};
use super::lattice::Tile;

/// A body this close to a whole period was meant to fill it.
const SEAM: f64 = 1e-2;

/// The sine of an angle that is only rounding.
const PARALLEL: f64 = 1e-9;

pub(super) enum Analytic {
    Sphere { center: DVec3, radius: f64 },
    Plane { point: DVec3, normal: DVec3 },
    Cuboid { center: DVec3, to_local: DMat3, half: DVec3 },
    Cylinder { center: DVec3, axis: DVec3, radius: f64, half: f64 },
}

impl Analytic {
    pub fn sphere(frame: &Frame, center: [f64; 3], radius: f64) -> (Self, Bounds) {
        let (center, radius) = (frame.to_cells(center), radius / frame.spacing);
        (Self::Sphere { center, radius }, Bounds::around(center, DVec3::splat(radius)))
    }

    pub fn plane(frame: &Frame, point: [f64; 3], normal: [f64; 3]) -> (Self, Bounds) {
        (Self::Plane { point: frame.to_cells(point), normal: unit(normal) }, Bounds::ALL)
    }

    pub fn cuboid(frame: &Frame, center: [f64; 3], size: [f64; 3], rotate: [f64; 3]) -> (Self, Bounds) {
        let (mut center, axes) = (frame.to_cells(center), rotation(rotate));
        let mut half = DVec3::from(size) / (2.0 * frame.spacing);
        (0..3).for_each(|a| open_ends(frame, axes.col(a), &mut center, &mut half[a]));
        let mut reach = (0..3).map(|a| axes.col(a).abs() * half[a]).sum();
        for a in 0..3 {
            join_ends(frame, axes.col(a), &mut half[a], &mut reach);
        }
        if frame.planar {
            half.z = f64::INFINITY;
        }
        (Self::Cuboid { center, to_local: axes.transpose(), half }, Bounds::around(center, reach))
    }

    pub fn cylinder(
        frame: &Frame,
        center: [f64; 3],
        axis: [f64; 3],
        radius: f64,
        length: Option<f64>,
    ) -> (Self, Bounds) {
        let (mut center, axis, mut radius) = (frame.to_cells(center), unit(axis), radius / frame.spacing);
        let mut half = length.map_or(f64::INFINITY, |length| length / (2.0 * frame.spacing));
        if frame.planar && axis.truncate() == DVec2::ZERO {
            half = f64::INFINITY;
        }
        open_ends(frame, axis, &mut center, &mut half);
        if frame.planar {
            // There it is a strip, whose sides are flat too.
            open_ends(frame, axis.cross(DVec3::Z), &mut center, &mut radius);
        }
        let along = |c: f64| if c.abs() < PARALLEL { 0.0 } else { c.abs() * half };
        let mut reach = axis.map(|c| along(c) + radius * (1.0 - c * c).max(0.0).sqrt());
        join_ends(frame, axis, &mut half, &mut reach);
        (Self::Cylinder { center, axis, radius, half }, Bounds::around(center, reach))
    }

    fn distance(&self, p: DVec3) -> f64 {
        match *self {
            Self::Sphere { center, radius } => p.distance(center) - radius,
            Self::Plane { point, normal } => (p - point).dot(normal),
            Self::Cuboid { center, to_local, half } => {
                let beyond = (to_local * (p - center)).abs() - half;
                beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
            }
            Self::Cylinder { center, axis, radius, half } => {
                let along = (p - center).dot(axis);
                let beyond = DVec2::new((p - center - along * axis).length() - radius, along.abs() - half);
                beyond.max(DVec2::ZERO).length() + beyond.max_element().min(0.0)
            }
        }
    }

    pub fn sample(&self, shifts: &[DVec3], tile: &Tile, band: f64, out: &mut [f64]) {
        let (center, reach) = (tile.bounds().center(), tile.bounds().radius() + band);
        out.fill(band);
        for &shift in shifts {
            let central = self.distance(center - shift);
            if central < -reach {
                return out.fill(-band);
            } else if central < reach {
                for (value, p) in out.iter_mut().zip(tile.points()) {
                    *value = value.min(self.distance(p - shift));
                }
            }
        }
    }

    /// Whether the body enters `part`, or comes within a fraction of a cell of it.
    pub fn reaches(&self, shifts: &[DVec3], invert: bool, part: Bounds) -> bool {
        let center = part.center();
        let distance = shifts.iter().map(|&shift| self.distance(center - shift)).fold(f64::INFINITY, f64::min);
        let distance = if invert { -distance } else { distance };
        if distance <= 0.0 || distance > part.radius() + SEAM || part.radius() < 0.25 {
            return distance <= part.radius() + SEAM;
        }
        let (axis, mut low, mut high) = (part.size().max_position(), part, part);
        (low.max[axis], high.min[axis]) = (center[axis], center[axis]);
        self.reaches(shifts, invert, low) || self.reaches(shifts, invert, high)
    }
}

fn unit(vector: [f64; 3]) -> DVec3 {
    let vector = DVec3::from(vector);
    (vector / vector.abs().max_element()).normalize_or_zero()
}

/// Draws a prism longer at each end that lies on an open face of the box, as that end is then no surface.
fn open_ends(frame: &Frame, direction: DVec3, center: &mut DVec3, half: &mut f64) {
    for face in Side::all().filter(|face| direction[face.axis].abs() > 1.0 - PARALLEL) {
        if frame.is_open_at(*center + *half * face.outwards(), face) {
            *center += direction * direction.dot(face.outwards()) * FELT / 2.0;
            *half += FELT / 2.0;
        }
    }
}

/// Makes a prism endless if its ends meet those of its periodic copies, as they are then no surface.
fn join_ends(frame: &Frame, direction: DVec3, half: &mut f64, reach: &mut DVec3) {
    let meets = |shift: &DVec3| {
        shift.cross(direction).length() < PARALLEL * shift.length() && shift.length() < 2.0 * *half + SEAM
    };
    if frame.multiples([-2..=2, -2..=2, -2..=2]).iter().any(meets) {
        *half = f64::INFINITY;
        // Along an axis the copies coincide. Along a diagonal they lie side by side, and are still needed.
        let axis = direction.abs().max_position();
        if direction[axis].abs() > 1.0 - PARALLEL {
            reach[axis] = f64::INFINITY;
        }
    }
}
