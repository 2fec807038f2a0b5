//! Samples the union of bodies, tile by tile.

use glam::{DVec3, USizeVec3};
use rayon::prelude::*;

use super::frame::Bounds;
use super::{Body, Sampler};
use crate::Result;
use crate::case::Domain;

/// Points along each side of a tile.
const SIDE: usize = 8;

/// Smaller distances are rounding, whose sign would depend on the units.
const ROUNDING: f64 = 1e-9;

/// The points `domain.position([i + offset, j + offset, k + offset])`, x fastest.
pub(crate) struct Lattice<'a> {
    pub domain: &'a Domain,
    /// 0 for cell corners, 0.5 for centres.
    pub offset: f64,
    /// The third count is 1 in a planar case.
    pub counts: [usize; 3],
    /// Added to the index along the last axis.
    pub layer: usize,
}

#[derive(Default)]
pub(crate) struct Union {
    /// In cells, negative inside, and clamped to the band.
    pub distance: Vec<f32>,
    /// The body that gave the distance; 0 where none is within the band.
    pub nearest: Vec<u32>,
}

impl Lattice<'_> {
    pub(super) fn first(&self) -> DVec3 {
        let first = DVec3::new(self.offset, self.offset, if self.domain.dim == 3 { self.offset } else { 0.0 });
        first + self.layer as f64 * DVec3::AXES[self.domain.dim - 1]
    }
}

/// A small block of a lattice.
pub(super) struct Tile {
    pub start: USizeVec3,
    pub counts: USizeVec3,
    pub first: DVec3,
}

impl Tile {
    pub fn point(&self, index: usize) -> DVec3 {
        self.first + unflatten(index, self.counts).as_dvec3()
    }

    /// Every point, x fastest.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        indices(USizeVec3::ZERO, self.counts).map(|at| self.first + at.as_dvec3())
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: self.first, max: self.first + self.counts.as_dvec3() - 1.0 }
    }
}

pub(super) fn flatten(at: USizeVec3, counts: USizeVec3) -> usize {
    (at.z * counts.y + at.y) * counts.x + at.x
}

pub(super) fn unflatten(index: usize, counts: USizeVec3) -> USizeVec3 {
    USizeVec3::new(index % counts.x, index / counts.x % counts.y, index / (counts.x * counts.y))
}

/// From `start` up to but without `end`, x fastest.
pub(super) fn indices(start: USizeVec3, end: USizeVec3) -> impl Iterator<Item = USizeVec3> {
    (start.z..end.z)
        .flat_map(move |k| (start.y..end.y).flat_map(move |j| (start.x..end.x).map(move |i| USizeVec3::new(i, j, k))))
}

/// The least signed distance to any of the bodies, at each point of the lattice.
pub(crate) fn unite(bodies: &[Body], lattice: &Lattice, band: f32) -> Result<Union> {
    let samplers = bodies.iter().map(|body| body.sampler(lattice, band.into())).collect::<Result<Vec<_>>>()?;
    let counts = USizeVec3::from(lattice.counts);
    let tiles = counts.map(|n| n.div_ceil(SIDE));
    let nearby = bodies_by_tile(bodies, lattice.first(), tiles, band.into());

    let mut union = Union::empty(counts.element_product(), band);
    let slab = (counts.x * counts.y * SIDE).max(1);
    let slabs = union.distance.par_chunks_mut(slab).zip(union.nearest.par_chunks_mut(slab));
    slabs.enumerate().for_each(|(k, (distance, nearest))| {
        let sampled: Vec<_> = (k * tiles.x * tiles.y..(k + 1) * tiles.x * tiles.y)
            .into_par_iter()
            .filter(|&index| !nearby[index].is_empty())
            .map(|index| {
                let start = unflatten(index, tiles) * SIDE;
                let counts = (counts - start).min(USizeVec3::splat(SIDE));
                let tile = Tile { start, counts, first: lattice.first() + start.as_dvec3() };
                (unite_tile(bodies, &samplers, &nearby[index], &tile, band), tile)
            })
            .collect();
        for (part, tile) in sampled {
            let start = tile.start.with_z(0);
            for (from, at) in indices(start, start + tile.counts).enumerate() {
                distance[flatten(at, counts)] = part.distance[from];
                nearest[flatten(at, counts)] = part.nearest[from];
            }
        }
    });
    Ok(union)
}

impl Union {
    fn empty(points: usize, band: f32) -> Self {
        Self { distance: vec![band; points], nearest: vec![0; points] }
    }
}

fn bodies_by_tile(bodies: &[Body], first: DVec3, tiles: USizeVec3, band: f64) -> Vec<Vec<u32>> {
    let mut nearby = vec![Vec::new(); tiles.element_product()];
    for (index, body) in (0..).zip(bodies) {
        for &shift in &body.shifts {
            let reach = if body.invert { Bounds::ALL } else { body.bounds.shifted(shift - first).padded(band) };
            let start = (reach.min / SIDE as f64).floor().as_usizevec3();
            let end = ((reach.max / SIDE as f64).floor() + 1.0).as_usizevec3().min(tiles);
            for at in indices(start, end) {
                let list = &mut nearby[flatten(at, tiles)];
                if list.last() != Some(&index) {
                    list.push(index);
                }
            }
        }
    }
    nearby
}

fn unite_tile(bodies: &[Body], samplers: &[Sampler], nearby: &[u32], tile: &Tile, band: f32) -> Union {
    let mut union = Union::empty(tile.counts.element_product(), band);
    let mut values = vec![0.0; union.distance.len()];
    for &body in nearby {
        samplers[body as usize](tile, &mut values);
        let sign = if bodies[body as usize].invert { -1.0 } else { 1.0 };
        for (n, ((value, distance), nearest)) in
            values.iter().zip(&mut union.distance).zip(&mut union.nearest).enumerate()
        {
            let value = if value.abs() < ROUNDING { 0.0 } else { ((sign * value) as f32).max(-band) };
            if value < *distance {
                (*distance, *nearest) = (value, bodies[body as usize].owner(tile.point(n)).unwrap_or(body));
            }
        }
    }
    union
}
