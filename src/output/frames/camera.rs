//! The parallel projection of the 3D view. Points are in cells from the lowest corner of the box.

use glam::{DVec2, DVec3};

use super::cylinder::Cylinder;
use super::page::USUAL_PIXELS;
use crate::case::Case;

/// Pixels around the box, for its outline.
const BORDER: f64 = 2.0;

pub(super) struct Camera {
    /// The point in the middle of the picture.
    pub eye: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    pub forward: DVec3,
    /// The corners of the box and its mirror images.
    pub bounds: [DVec3; 2],
    /// What an axisymmetric case fills of the bounds.
    pub cylinder: Option<Cylinder>,
    pub pixels_per_cell: f64,
    pub size: [usize; 2],
}

impl Camera {
    pub fn new(case: &Case) -> Self {
        let (domain, view, keys) = (&case.domain, &case.display.view, &case.display.camera);
        let bounds = [0, 1].map(|side| {
            let reach = |a: usize| if view.mirror[a] == Some(side) { [-1.0, 2.0][side] } else { side as f64 };
            DVec3::from([0, 1, 2].map(|a| reach(a) * domain.cells[a] as f64))
        });
        let cylinder = domain
            .is_axisymmetric
            .then(|| Cylinder { radius: domain.cells[0] as f64, ends: bounds.map(|corner| corner.y) });
        let bounds = cylinder.map_or(bounds, Cylinder::bounds);
        let [first, second, sky] = [1, 2, 0].map(|n| DVec3::AXES[(keys.up + n) % 3]);
        let [(sin, cos), (rise, run)] = [keys.azimuth, keys.elevation].map(|angle| angle.to_radians().sin_cos());
        let right = cos * first + sin * second;
        let forward = run * (cos * second - sin * first) - rise * sky;
        let up = right.cross(forward);

        let span = |axis: DVec3| cylinder.map_or(axis.abs().dot(bounds[1] - bounds[0]), |it| it.extent(axis));
        let extent = DVec2::from([right, up].map(span));
        let fit = (view.pixels.unwrap_or(USUAL_PIXELS) as f64 - 2.0 * BORDER) / extent.max_element();
        let in_cells = |point: [f64; 3]| (DVec3::from(point) - DVec3::from(domain.origin)) / domain.spacing();
        let (middle, size) = (bounds[0].midpoint(bounds[1]), (fit * extent + 2.0 * BORDER).round());
        let eye = keys.center.map_or(middle, in_cells);
        // Distances along a ray count from the eye, and must stay small for f32.
        let eye = eye + (middle - eye).dot(forward) * forward;
        Self {
            eye,
            right,
            up,
            forward,
            bounds,
            cylinder,
            pixels_per_cell: fit * keys.zoom,
            size: size.to_array().map(|n| n as usize),
        }
    }

    /// Where a direction points on the page, whose y runs down.
    pub fn turn(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.right), -vector.dot(self.up))
    }

    /// In pixels from the top left corner.
    pub fn project(&self, point: DVec3) -> DVec2 {
        self.middle() + self.pixels_per_cell * self.turn(point - self.eye)
    }

    /// The offset from the eye, to the right and up, of the ray through a place in the picture.
    pub fn sample(&self, place: DVec2) -> DVec2 {
        (place - self.middle()) * DVec2::new(1.0, -1.0) / self.pixels_per_cell
    }

    /// The axis of the face by which the ray of a sample leaves the bounds, if it meets them. A cylinder's side is 0.
    pub fn exit(&self, sample: DVec2) -> Option<usize> {
        let start = self.eye + sample.x * self.right + sample.y * self.up;
        if let Some(cylinder) = self.cylinder {
            return cylinder.passage(start, self.forward).map(|[_, exit]| usize::from(exit.is_on_end));
        }
        let [a, b] = self.bounds.map(|corner| (corner - start) / self.forward);
        (a.min(b).max_element() < a.max(b).min_element()).then(|| a.max(b).min_position())
    }

    fn middle(&self) -> DVec2 {
        DVec2::from(self.size.map(|n| 0.5 * n as f64))
    }
}
