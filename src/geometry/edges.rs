//! The distance to a drop or bubble whose edge runs along a wall. Such an edge is no interface, and a profile about it
//! would lay a film of the other fluid on the wall. So the distance is found again, through the fluid alone, from the
//! places where the two fluids meet.
//!
//! Every pass reads only the last one's values, and slabs trade a layer in between, so seams leave no mark.

#[cfg(test)]
mod tests;

use std::mem::swap;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::body::{Body, Lattice, Union, unite};
use super::cells::cut::Cut;
use super::cells::distance::{BAND, Distance};
use super::cells::fraction;
use crate::Result;
use crate::case::{Case, InitialPhase, Region, Shape};
use crate::grid::{Coordinates, End, Grid, Site, moved};
use crate::parallel::{Communicator, Slab, decode, encode};

/// In cells, or in voxels where those are larger. A thinner film is only a mismatch between an edge and a wall.
const THINNEST_FILM: f32 = 0.5;
/// An edge runs along a wall where their unit normals differ by less than this, which is about 15 degrees.
const PARALLEL: f32 = 0.25;
/// In cells: about the error of one upwind step from a curved interface. A distance that agrees so well stands.
const AGREEMENT: f32 = 0.1;
/// Stored distances to the solids are whole multiples of this.
const UNIT: f32 = BAND as f32 / i8::MAX as f32;

/// What drops and bubbles need to know of the solids.
#[derive(Default)]
pub(crate) struct Edges {
    /// At the centres of the slab's own cells, x fastest. Empty if no region can run along a solid.
    to_solids: Vec<i8>,
}

/// The part of a sphere or a plane that lies past a wall continues the interface, and so gives its contact angle.
fn can_run_along(region: &Region) -> bool {
    !matches!(region.shape, Shape::Sphere { .. } | Shape::Plane { .. })
}

fn thinnest_film(body: &Body) -> f32 {
    (THINNEST_FILM * body.grain() as f32).min(BAND as f32)
}

impl Edges {
    pub(super) fn new(case: &Case, slab: &Slab, distance: &Distance) -> Self {
        let InitialPhase::Regions { drops, bubbles, .. } = &case.initial.phase else { return Self::default() };
        if case.solids.is_empty() || !drops.iter().chain(bubbles).any(can_run_along) {
            return Self::default();
        }
        let mut to_solids = Vec::with_capacity(slab.own.count());
        to_solids.extend(slab.cells().map(|at| (fraction::mean(&distance.corners(at)) as f32 / UNIT).round() as i8));
        Self { to_solids }
    }

    /// The signed distance to the interfaces of `regions`, up to `reach`, from the `union` of their `bodies` at the
    /// centres of the slab's own cells. A region that runs along no wall keeps its own distance.
    pub fn mend(
        &self,
        (regions, bodies): (&[Region], Vec<Body>),
        union: Union,
        (lattice, reach): (&Lattice, f32),
        cut: &Cut,
        comm: &mut Communicator,
    ) -> Result<Vec<f32>> {
        if !regions.iter().any(can_run_along) {
            return Ok(union.distance);
        }
        let fluid = Fluid { cut, grid: cut.grid, to_solids: &self.to_solids, reach };
        let mut runs_along = fluid.run_along(regions, &bodies, &union, comm)?.into_iter();
        let (along, clear): (Vec<_>, Vec<_>) = bodies.into_iter().partition(|_| runs_along.next() == Some(true));
        if along.is_empty() {
            return Ok(union.distance);
        } else if clear.is_empty() {
            return fluid.remeasure(along, union, comm);
        }
        drop(union);
        let union = unite(&along, lattice, reach)?;
        let mut distance = fluid.remeasure(along, union, comm)?;
        distance.iter_mut().zip(unite(&clear, lattice, reach)?.distance).for_each(|(to, other)| *to = to.min(other));
        Ok(distance)
    }
}

/// How a region lies against the walls.
#[derive(Default, Clone, Copy, Serialize, serde::Deserialize)]
struct Contact {
    touches: bool,
    /// Somewhere its edge is parallel to a wall, and on it or behind it.
    is_parallel: bool,
    /// The same for each periodic face, with the region in front.
    fills_end: [[bool; 2]; 3],
}

/// A cell's side is negative inside the region, and 0 in a solid or while it is not known. Its size is one of these.
const LINKED: i8 = 1;
const REAL: i8 = 2;

/// The slab's own cells, joined by their open faces.
struct Fluid<'a> {
    cut: &'a Cut,
    grid: Grid,
    to_solids: &'a [i8],
    reach: f32,
}

impl Fluid<'_> {
    /// The cell's place in a [`Union`].
    fn number(&self, at: Coordinates) -> usize {
        (at[2] as usize * self.grid.cells[1] + at[1] as usize) * self.grid.cells[0] + at[0] as usize
    }

    fn to_solid(&self, at: Coordinates) -> f32 {
        self.to_solids.get(self.number(at)).map_or(f32::INFINITY, |&units| f32::from(units) * UNIT)
    }

    /// To the two faces of the whole box across an axis, of whatever kind.
    fn to_ends(&self, at: Coordinates, axis: usize) -> [f32; 2] {
        let place = self.grid.placed(Site::Centre.position(at))[axis] as f32;
        [place, self.cut.slab.whole.cells[axis] as f32 - place]
    }

    /// Whether each region runs along a wall or a face of the box, in any slab.
    fn run_along(
        &self,
        regions: &[Region],
        bodies: &[Body],
        union: &Union,
        comm: &mut Communicator,
    ) -> Result<Vec<bool>> {
        let grid = self.grid;
        let mut contacts = vec![Contact::default(); regions.len()];
        let mut visit = |at: Coordinates, clearance: &dyn Fn(Coordinates) -> f32, period: Option<[usize; 2]>| {
            let depth = |at: Coordinates| -union.distance[self.number(at)];
            if depth(at) <= -self.reach || self.cut.volume[grid.index(at)] <= 0.0 {
                return;
            }
            let region = union.nearest[self.number(at)] as usize;
            let (contact, film) = (&mut contacts[region], thinnest_film(&bodies[region]));
            // Seams lie at even layers, so the other cell of a pair is always in this slab.
            let other = |a: usize| {
                let is_first = at[a] % 2 == 0 && at[a] + 1 < grid.cells[a] as isize;
                moved(at, a, if is_first { 1 } else { -at[a].min(1) })
            };
            // For the region in front of its edge and then behind it, how far that edge lies behind the wall.
            let [front, back] = [1.0, -1.0].map(|sign: f32| {
                let behind = |at: Coordinates| sign * depth(at) - clearance(at);
                let slope: f32 = (0..grid.dim).map(|a| (behind(other(a)) - behind(at)).powi(2)).sum();
                (slope.sqrt() < PARALLEL && depth(at) < self.reach && behind(at) > -film).then(|| behind(at))
            });
            if let Some([axis, end]) = period {
                contact.fills_end[axis][end] |= front.is_some();
            } else {
                contact.touches |= depth(at) - clearance(at) > -film || back.is_some_and(|behind| behind < film);
                contact.is_parallel |= front.or(back).is_some();
            }
        };
        if !self.to_solids.is_empty() {
            grid.span(0, 0)
                .filter(|&at| self.to_solid(at) <= 1.0)
                .for_each(|at| visit(at, &|at| self.to_solid(at), None));
        }
        for (axis, end) in (0..2 * grid.dim).map(|n| (n / 2, n % 2)) {
            let clearance = |at: Coordinates| self.to_ends(at, axis).into_iter().fold(f32::INFINITY, f32::min);
            let period = self.cut.slab.whole.is_periodic(axis).then_some([axis, end]);
            let on_face = grid.layer(axis, end).filter(|&at| self.to_ends(at, axis)[end] < 1.0);
            on_face.for_each(|at| visit(at, &clearance, period));
        }
        let slabs = comm.all_gather(contacts)?;
        let runs_along = |(n, region): (usize, &Region)| {
            let any = |test: &dyn Fn(&Contact) -> bool| slabs.iter().any(|slab| test(&slab[n]));
            // Other shapes are joined to their periodic copies when they are loaded.
            let spans = matches!(region.shape, Shape::Formula { .. })
                && (0..grid.dim).any(|axis| (0..2).all(|end| any(&|it| it.fills_end[axis][end])));
            spans || (can_run_along(region) && any(&|it| it.touches) && any(&|it| it.is_parallel))
        };
        Ok(regions.iter().enumerate().map(runs_along).collect())
    }

    fn clearance(&self, at: Coordinates) -> f32 {
        (0..self.grid.dim).flat_map(|axis| self.to_ends(at, axis)).fold(self.to_solid(at), f32::min)
    }

    /// The entries of the cells behind the open faces of a cell, across one axis.
    fn beside(&self, i: usize, axis: usize) -> impl Iterator<Item = usize> {
        let (stride, aperture) = (self.grid.stride[axis], &self.cut.aperture[axis * self.grid.len..]);
        [(i, i - stride), (i + stride, i + stride)].into_iter().filter(|it| aperture[it.0] != 0.0).map(|it| it.1)
    }

    fn around(&self, i: usize) -> impl Iterator<Item = usize> {
        (0..self.grid.dim).flat_map(move |axis| self.beside(i, axis))
    }

    /// The cells with any fluid: their coordinates, their places in a [`Union`], and their entries.
    fn cells(&self) -> impl Iterator<Item = (Coordinates, usize, usize)> {
        let all = self.grid.span(0, 0).enumerate().map(|(n, at)| (at, n, self.grid.index(at)));
        all.filter(|&(.., i)| self.cut.fraction[i] > 0.0 && self.cut.volume[i] != 0.0)
    }

    /// Fills a field's halo past periodic ends and seams.
    fn fill_halo<T: Copy + Serialize + DeserializeOwned>(
        &self,
        field: &mut [T],
        comm: &mut Communicator,
    ) -> Result<()> {
        let (grid, layers) = (self.grid, self.grid.layers());
        for axis in (0..grid.dim).filter(|&axis| grid.is_periodic(axis)) {
            let (stride, period) = (grid.stride[axis], grid.cells[axis] * grid.stride[axis]);
            for i in grid.layer(axis, 0).map(|at| grid.index(at)) {
                (field[i - stride], field[i + period]) = (field[i + period - stride], field[i]);
            }
        }
        let peers = [comm.size() - 1, 1].map(|step| (comm.index + step) % comm.size());
        let seams = || (0..2).filter(|&end| grid.ends[grid.last()][end] == End::Seam);
        for end in seams() {
            comm.send(peers[end], encode(&&field[grid.entries([layers.start, layers.end - 1][end])]));
        }
        // One peer may lie on both sides, and it sent its low layer first.
        for end in seams().rev() {
            let layer: Vec<T> = decode(&comm.receive(peers[end])?)?;
            field[grid.entries([layers.start - 1, layers.end][end])].copy_from_slice(&layer);
        }
        Ok(())
    }

    /// Replaces the values of `pending` cells by `next`, all at once, until none changes in any slab. A cell is done
    /// when it has its own value, which stands beside its entry.
    fn settle<T: Copy + PartialEq + Send + Sync + Serialize + DeserializeOwned>(
        &self,
        field: &mut [T],
        pending: &mut Vec<(u32, T)>,
        next: impl Fn(&[T], usize, T) -> T + Sync,
        comm: &mut Communicator,
    ) -> Result<()> {
        let mut values = Vec::new();
        loop {
            self.fill_halo(field, comm)?;
            pending.par_iter().map(|&(i, own)| next(field, i as usize, own)).collect_into_vec(&mut values);
            let mut has_changed = false;
            for (&(i, _), value) in pending.iter().zip(&mut values) {
                swap(&mut field[i as usize], value);
                has_changed |= field[i as usize] != *value;
            }
            pending.retain(|&(i, own)| field[i as usize] != own);
            if !comm.all_gather(has_changed)?.contains(&true) {
                return Ok(());
            }
        }
    }

    /// Where a cell's fluid would be too thin a film, or its centre is in a solid, the nearest sure cell gives its side.
    fn sides(&self, union: &Union, films: &[f32], comm: &mut Communicator) -> Result<Vec<i8>> {
        let (mut sides, mut unsure) = (vec![0; self.grid.len], Vec::new());
        for (at, n, i) in self.cells() {
            let (distance, is_real) = (union.distance[n], self.cut.volume[i] > 0.0);
            let side = if is_real { REAL } else { LINKED } * if distance <= 0.0 { -1 } else { 1 };
            if is_real && distance.abs() + self.clearance(at) >= films[union.nearest[n] as usize] {
                sides[i] = side;
            } else {
                unsure.push((i as u32, side));
            }
        }
        let next = |sides: &[i8], i: usize, own: i8| match sides[i] {
            0 => own * self.around(i).map(|j| (sides[j] * own).signum()).filter(|&it| it != 0).max().unwrap_or(0),
            known => known,
        };
        self.settle(&mut sides, &mut unsure, next, comm)?;
        for (i, own) in unsure {
            sides[i as usize] = if sides[i as usize] == 0 { own } else { sides[i as usize] };
        }
        self.fill_halo(&mut sides, comm)?;
        Ok(sides)
    }

    /// The signed distance to the places where real cells of the two sides meet. It is never less than that to the edge.
    fn remeasure(&self, bodies: Vec<Body>, union: Union, comm: &mut Communicator) -> Result<Vec<f32>> {
        let films: Vec<f32> = bodies.into_iter().map(|body| thinnest_film(&body)).collect();
        let sides = self.sides(&union, &films, comm)?;
        let Union { mut distance, nearest } = union;
        drop(nearest);
        // An edge that is nearer than any wall by a whole cell or voxel is surely an interface.
        let margin = 2.0 * films.into_iter().fold(0.0, f32::max);
        // Each cell's distance counts into its own side.
        let (mut found, mut pending) = (vec![self.reach; self.grid.len], Vec::new());
        for (at, n, i) in self.cells() {
            let to_edge = f32::from(sides[i].signum()) * distance[n];
            // Just outside the region the nearest edge is the interface, whereas just inside it may be that on the wall.
            let is_at_interface = || sides[i] == REAL && self.around(i).any(|j| sides[j] == -REAL);
            if to_edge >= self.reach || to_edge.abs() + margin < self.clearance(at) || is_at_interface() {
                found[i] = to_edge;
            } else {
                pending.push((i as u32, to_edge));
            }
        }
        let next = |found: &[f32], i: usize, to_edge: f32| {
            let seen = |j: usize| match (sides[i], sides[j]) {
                (own, other) if own * other > 0 => found[j],
                (own, other) if own == -REAL && other == REAL => -found[j],
                _ => f32::INFINITY,
            };
            let mut nearest = [self.reach; 3];
            for (axis, least) in nearest.iter_mut().enumerate().take(self.grid.dim) {
                *least = self.beside(i, axis).map(seen).fold(*least, f32::min);
            }
            let step = upwind(nearest);
            found[i].min(if step <= to_edge + AGREEMENT { to_edge } else { step })
        };
        self.settle(&mut found, &mut pending, next, comm)?;
        self.cells().for_each(|(_, n, i)| distance[n] = f32::from(sides[i].signum()) * found[i]);
        Ok(distance)
    }
}

/// The value that gives a slope of 1 from the least neighbour along each axis.
fn upwind([x, y, z]: [f32; 3]) -> f32 {
    let least = x.min(y).min(z);
    let (b, c) = (x.min(y).max(x.max(y).min(z)) - least, x.max(y).max(z) - least);
    if b >= 1.0 {
        return least + 1.0;
    }
    let from_two = (b + (2.0 - b * b).sqrt()) / 2.0;
    least + if from_two <= c { from_two } else { (b + c + (3.0 - 2.0 * (b * b + c * c - b * c)).sqrt()) / 3.0 }
}
