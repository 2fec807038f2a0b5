//! The piece of wall that a ghost point answers to: a face of the box, or the nearest solid.

use crate::case::{Case, Face, Formula, Surface, WallTreatment};
use crate::geometry::cells::cut::Cut;
use crate::geometry::cells::distance::{BAND, CURVATURES, Distance};
use crate::grid::{Coordinates, End, Site, moved};
use crate::{Error, Result};

/// No stencil reaches deeper; a larger distance comes from a sharp corner.
const GREATEST_DEPTH: f64 = 2.0;
/// The height at which the velocity is probed, to find that of the wall's own layer of fluid.
pub(crate) const VELOCITY_REACH: f64 = 0.5;

pub(crate) struct Walls<'a> {
    pub case: &'a Case,
    pub cut: &'a Cut,
    pub distance: &'a Distance,
}

#[derive(Clone, Copy)]
pub(crate) struct Wall<'a> {
    /// The ghost's foot on the wall.
    pub point: [f64; 3],
    /// Into the fluid.
    pub normal: [f64; 3],
    pub depth: f64,
    pub surface: &'a Surface,
    /// A face of the box, where values lie right on the normal, half a cell from the wall.
    pub is_aligned: bool,
}

impl Wall<'_> {
    /// Whether its velocity changes in time.
    pub fn is_shaken(&self) -> bool {
        self.surface.velocity.iter().any(Formula::is_timed)
    }

    pub fn along_normal(&self, distance: f64) -> [f64; 3] {
        std::array::from_fn(|a| self.point[a] + distance * self.normal[a])
    }

    /// The part of a vector that lies along the wall.
    pub fn along(&self, vector: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|a| vector[a] - dot(vector, self.normal) * self.normal[a])
    }

    /// The distance of a point from the wall's tangent plane.
    pub fn height(&self, point: [f64; 3]) -> f64 {
        (0..3).map(|a| (point[a] - self.point[a]) * self.normal[a]).sum()
    }
}

impl<'a> Walls<'a> {
    /// The places of this site that are not real and may be near the fluid, without their images in the halo.
    /// They lie at most `depth` layers past a seam.
    pub fn candidates(&self, site: Site, depth: usize) -> impl Iterator<Item = Coordinates> {
        let grid = self.cut.grid;
        let signed = if site == Site::Centre { &self.cut.volume } else { &self.cut.aperture };
        let places = grid.span(1, 1).filter(move |&at| self.cut.slab.depth(at) <= depth);
        places.filter(move |&at| match grid.contains(at) {
            true => signed[grid.entry(site, at)] <= 0.0 && self.distance.corners(at)[0] > 0.01 - BAND,
            false => grid.fold(site, at).0 == at && signed[grid.entry(site, at)] <= 0.0,
        })
    }

    /// The walls of the box that a place in the halo lies behind.
    fn box_walls(&self, position: [f64; 3]) -> impl Iterator<Item = Wall<'a>> + use<'a> {
        let (grid, case) = (self.cut.grid, self.case);
        (0..grid.dim).filter_map(move |axis| {
            let side = usize::from(position[axis] > 0.0);
            let Face::Wall(surface) = &case.boundary[axis][side] else { return None };
            let normal: [f64; 3] = std::array::from_fn(|a| if a == axis { 1.0 - 2.0 * side as f64 } else { 0.0 });
            let point = std::array::from_fn(|a| position[a] + 0.5 * normal[a]);
            (grid.ends[axis][side] == End::Wall && !(0.0..=grid.cells[axis] as f64).contains(&position[axis]))
                .then_some(Wall { point, normal, depth: 0.5, surface, is_aligned: true })
        })
    }

    /// The two walls of the box that a cell lies behind, if it does, each with its point on their common edge.
    pub fn box_corner(&self, at: Coordinates) -> Option<[Wall<'a>; 2]> {
        let mut walls = self.box_walls(Site::Centre.position(at));
        let (first, second) = (walls.next()?, walls.next()?);
        let point = std::array::from_fn(|a| first.point[a] + 0.5 * second.normal[a]);
        Some([first, second].map(|wall| Wall { point, ..wall }))
    }

    pub fn behind(&self, site: Site, at: Coordinates) -> Wall<'a> {
        let (grid, position) = (self.cut.grid, site.position(at));
        if let Some(wall) = self.box_walls(position).next() {
            return wall;
        }
        let foot = |normal: [f64; 3], depth: f64| std::array::from_fn(|a| position[a] + depth * normal[a]);
        // The gradient fails on the mid-plane of a thin solid. There the real neighbours show where the fluid is.
        let towards_fluid = || {
            let is_real = |a: usize, step: isize| f64::from(a < grid.dim && self.cut.is_real(site, moved(at, a, step)));
            unit(std::array::from_fn(|a| is_real(a, 1) - is_real(a, -1)))
                .or_else(|| unit(std::array::from_fn(|a| is_real(a, 1))))
                .unwrap_or([1.0, 0.0, 0.0])
        };
        let normal = self.normal(position).unwrap_or_else(towards_fluid);
        let (normal, slant) = match self.is_published().then(|| published_normal(self.cut, site, at)).flatten() {
            Some(theirs) if dot(theirs, normal) > 0.5 => (theirs, dot(theirs, normal)),
            _ => (normal, 1.0),
        };
        let depth = (-self.distance.at(position) / slant).clamp(0.0, GREATEST_DEPTH);
        let point = foot(normal, depth);
        Wall {
            point,
            normal,
            depth,
            surface: &self.case.solids[self.distance.nearest_solid(point)].surface,
            is_aligned: false,
        }
    }

    pub fn is_published(&self) -> bool {
        self.case.solver.walls == WallTreatment::Published
    }

    /// In cells.
    pub fn slip_length(&self, wall: &Wall) -> f64 {
        wall.surface.slip_length / self.case.domain.spacing()
    }

    /// The fraction of the velocity at `VELOCITY_REACH` that is left at the wall.
    pub fn slip_fraction(&self, wall: &Wall) -> f64 {
        self.slip_length(wall) / (self.slip_length(wall) + VELOCITY_REACH)
    }

    /// The part of the surface's velocity that lies along it, in the user's units.
    pub fn sliding_velocity(&self, wall: &Wall) -> Result<[f64; 3]> {
        let mut velocity = [0.0; 3];
        for (u, formula) in velocity.iter_mut().zip(&wall.surface.velocity) {
            *u = self.evaluate(formula, "velocity", wall)?;
        }
        Ok(wall.along(velocity))
    }

    /// The solids' normal near a point, where the distance has a gradient.
    pub fn normal(&self, point: [f64; 3]) -> Option<[f64; 3]> {
        unit(self.distance.gradient(point))
    }

    /// How the normal's component along `axis` changes along the wall. Zero at a corner, which has no curvature to
    /// speak of, and on published walls, whose slip law has none.
    pub fn bend(&self, wall: &Wall, axis: usize) -> [f64; 3] {
        if wall.is_aligned || self.is_published() {
            return [0.0; 3];
        }
        let normal = |b: usize, step: f64| {
            let point = std::array::from_fn(|a| wall.point[a] + if a == b { step } else { 0.0 });
            self.normal(point).unwrap_or_default()
        };
        let rows: [[f64; 3]; 3] = std::array::from_fn(|b| {
            let (ahead, behind) = (normal(b, 1.0), normal(b, -1.0));
            std::array::from_fn(|a| if b < self.cut.grid.dim { 0.5 * (ahead[a] - behind[a]) } else { 0.0 })
        });
        let size = rows.iter().map(|&row| dot(row, row)).sum::<f64>().sqrt();
        if CURVATURES.contains(&size) { wall.along(rows.map(|row| row[axis])) } else { [0.0; 3] }
    }

    /// Whether the point this far along a wall's normal is clear of every other wall.
    pub fn has_room(&self, wall: &Wall, reach: f64) -> bool {
        self.distance.clearance(wall.along_normal(reach)) > 0.31
    }

    /// Of a wall's point, in the user's units.
    pub fn position(&self, wall: &Wall) -> [f64; 3] {
        self.case.domain.position(self.cut.grid.placed(wall.point))
    }

    /// A surface's formula there, at the start. `key` names it in the error.
    pub fn evaluate(&self, formula: &Formula, key: &str, wall: &Wall) -> Result<f64> {
        let position = self.position(wall);
        let value = formula.when(position, self.case.domain.span[0]);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Error::Input(format!("the formula for `{key}` gives {value} at {:?}", &position[..self.cut.grid.dim])))
        }
    }
}

/// The paper's normal, ∇α/‖∇α‖, from the differences at a cell's corners. A face takes the sum of its two cells' gradients.
fn published_normal(cut: &Cut, site: Site, at: Coordinates) -> Option<[f64; 3]> {
    let grid = cut.grid;
    let fraction = |at: Coordinates| {
        let at = grid.fold(Site::Centre, at).0;
        f64::from(cut.fraction[grid.index(std::array::from_fn(|a| at[a].clamp(0, grid.cells[a] as isize - 1)))])
    };
    let mut gradient = [0.0; 3];
    for centre in site.cells(at) {
        for offset in grid.offsets() {
            let value = fraction(std::array::from_fn(|a| centre[a] + offset[a]));
            let weight: isize = offset.iter().map(|step| 2 - step.abs()).product();
            gradient.iter_mut().zip(offset).for_each(|(sum, step)| *sum += (weight * step) as f64 * value);
        }
    }
    unit(gradient)
}

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn unit(vector: [f64; 3]) -> Option<[f64; 3]> {
    let length = dot(vector, vector).sqrt();
    (length > 1e-3).then(|| vector.map(|x| x / length))
}
