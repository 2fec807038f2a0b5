//! The wall law of gaps that have no room for probes.
//!
//! A ghost face there is *bare*: it stays at zero. Each real face beside it gets a drag instead, as if the ghost lay on
//! the parabola through that face and the walls at both ends of its line of the grid. The flow along any slit or elliptic
//! tube is such a parabola. The drag is all on the diagonal, so it is stable however narrow the gap.

use rayon::prelude::*;

use super::wall::{Wall, Walls};
use crate::case::{Case, Scheme, Surface, WallTreatment};
use crate::geometry::cells::distance::{BAND, ON_WALL};
use crate::grid::{Coordinates, End, FRACTION_UNIT, Site, moved};

/// Drags are stored as fractions of this.
pub(crate) const DRAG_UNIT: f64 = 64.0;

/// Fractions reach 4. Such a face is as good as at rest.
const MOST_DRAG: f64 = 3.9 * DRAG_UNIT;

/// A place is narrow if a point on the wall's normal is nearer to another wall than this part of its height. At a
/// height of `BAND`, that is a slit of 6.4 cells.
const ROOM: f64 = 0.6;
/// The far wall of a line is looked for over this many faces, which stays within a slab's window.
const FARTHEST: isize = 7;
/// In cells. A wall that slips more keeps its probes.
const MOST_SLIP: f64 = 0.1;
/// A line that grazes a wall gains no more than the slip length over this.
const LEAST_SLANT: f64 = 0.3;
/// In cells: the least distance from a real face to its wall.
const NEAREST: f64 = 0.01;
/// A face that is mostly in the solid would otherwise have a mean below zero.
const MOST_SHORTFALL: f64 = 0.8;

/// Whether any ghost of this case can be bare. A gap that is sheared has no such parabola, and the paper's schemes no drag.
pub(crate) fn are_possible(case: &Case) -> bool {
    let is_still = |surface: &Surface| surface.velocity.iter().all(|u| u.constant() == Some(0.0));
    let is_default = case.solver.scheme == Scheme::Conservative && case.solver.walls == WallTreatment::Fitted;
    is_default && !case.solids.is_empty() && case.surfaces().all(|(_, surface)| is_still(surface))
}

impl Walls<'_> {
    /// Whether a face that is not real is bare.
    pub fn is_bare(&self, axis: usize, at: Coordinates) -> bool {
        let (grid, site) = (self.cut.grid, Site::Face(axis));
        let at = grid.fold(site, at).0;
        // The velocity through these is given.
        let is_given = |side: usize| {
            at[axis] == (side * grid.cells[axis]) as isize
                && !matches!(grid.ends[axis][side], End::Periodic | End::Outlet)
        };
        self.distance.has_centres()
            && !(is_given(0) || is_given(1))
            && self.distance.clearance(site.position(at)) <= ON_WALL
            && self.is_narrow(&self.behind(site, at))
    }

    fn is_narrow(&self, wall: &Wall) -> bool {
        // The box's own corners need no help.
        let clearance = |point| if wall.is_aligned { self.distance.at(point) } else { self.distance.clearance(point) };
        self.slip_length(wall) <= MOST_SLIP
            && [0.5 * BAND, BAND].into_iter().any(|height| clearance(wall.along_normal(height)) < ROOM * height)
    }

    /// For each face, its drag over the viscosity and `DRAG_UNIT`. Empty where no ghost is bare.
    pub fn drags(&self) -> Vec<f32> {
        let (grid, slab) = (self.cut.grid, self.cut.slab);
        let drag = |(entry, &open): (usize, &f32)| {
            if open <= 0.0 || slab.depth_of(entry) > 0 {
                return 0.0;
            }
            let (axis, at) = (entry / grid.len, grid.coordinates(entry % grid.len));
            let (mut drags, x) = (self.drags_on(axis, at), Site::Face(axis).position(at)[0]);
            drags[0] = [0, 1].map(|side| drags[0][side] * grid.weight(x + side as f64 - 0.5) / grid.weight(x));
            let sum: f64 = drags.as_flattened().iter().sum();
            f32::from((sum / DRAG_UNIT / f64::from(FRACTION_UNIT)).round() as i16) * FRACTION_UNIT
        };
        let faces = if self.distance.has_centres() { &self.cut.aperture[..] } else { &[] };
        Some(faces.par_iter().enumerate().map(drag).collect::<Vec<_>>())
            .filter(|drags| drags.iter().any(|&drag| drag > 0.0))
            .unwrap_or_default()
    }

    /// What each of a real face's neighbours adds to its drag, by axis and side.
    pub fn drags_on(&self, axis: usize, at: Coordinates) -> [[f64; 2]; 3] {
        let dim = self.cut.grid.dim;
        let is_bare = |next: Coordinates| !self.cut.is_real(Site::Face(axis), next) && self.is_bare(axis, next);
        let bare = [0, 1, 2].map(|b| [-1, 1].map(|step| b < dim && is_bare(moved(at, b, step))));
        if !bare.as_flattened().contains(&true) {
            return [[0.0; 2]; 3];
        }
        let to_wall = |b: usize, step: isize| if b < dim { self.to_wall(axis, at, b, step) } else { None };
        let walls = [0, 1, 2].map(|b| [-1, 1].map(|step| to_wall(b, step).unwrap_or(f64::INFINITY)));
        // A face holds the mean of the velocity over it, which falls short of that at its centre by this part.
        let shortfall: f64 = (0..dim).filter(|&b| b != axis).map(|b| 1.0 / (12.0 * walls[b][0] * walls[b][1])).sum();
        let shortfall = shortfall.min(MOST_SHORTFALL);
        let drags = [0, 1, 2].map(|b| {
            [0, 1].map(|side| {
                let at_ghost = (1.0 - 1.0 / walls[b][side]) * (1.0 + 1.0 / walls[b][1 - side]);
                if bare[b][side] { ((shortfall - at_ghost) / (1.0 - shortfall)).max(0.0) } else { 0.0 }
            })
        });
        let excess = (drags.as_flattened().iter().sum::<f64>() / MOST_DRAG).max(1.0);
        drags.map(|pair| pair.map(|drag| drag / excess))
    }

    /// The distance from a real face along the axis `b` to where the velocity would vanish, if that is near.
    fn to_wall(&self, axis: usize, at: Coordinates, b: usize, step: isize) -> Option<f64> {
        let (grid, site) = (self.cut.grid, Site::Face(axis));
        let count = (1..=FARTHEST).find(|&n| !self.cut.is_real(site, moved(at, b, n * step)))?;
        let [last, first] = [count - 1, count].map(|n| moved(at, b, n * step));
        let to_solid = (self.distance.at(site.position(first)) <= ON_WALL).then(|| {
            let [inner, outer] = [last, first].map(|at| self.distance.at_face(axis, at));
            (inner / (inner - outer).max(NEAREST)).clamp(0.0, 1.0)
        });
        let (place, side) = (site.position(last)[b], usize::from(step > 0));
        let to_box = Some(((side * grid.cells[b]) as f64 - place).abs())
            .filter(|&gap| gap <= 1.0 && grid.ends[b][side] == End::Wall);
        let part = to_solid.into_iter().chain(to_box).reduce(f64::min)?;
        let wall = self.behind(site, grid.fold(site, first).0);
        let slip = self.slip_length(&wall) / wall.normal[b].abs().max(LEAST_SLANT);
        Some(((count - 1) as f64 + part + slip).max(NEAREST))
    }
}
