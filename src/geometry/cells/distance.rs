//! The signed distance to the solids, positive in the fluid: sampled at cell corners and multilinear between them.
//! Fractions, apertures and normals all come from this one function, so they agree with each other.

use crate::Result;
use crate::case::Case;
use crate::geometry::body;
use crate::geometry::body::{Body, Lattice, Union};
use crate::grid::{Coordinates, End, Grid, Site, moved};
use crate::parallel::Slab;

/// Distances are known up to this many cells.
pub(crate) const BAND: f64 = 4.0;
/// A point this close to the wall lies on it, and so in the solid, however its distance was rounded.
pub(crate) const ON_WALL: f64 = 1e-4;
/// Less is a plane's rounding, and more is not resolved.
pub(crate) const CURVATURES: std::ops::Range<f64> = 1e-4..0.25;

pub(crate) struct Distance {
    grid: Grid,
    stride: [usize; 3],
    /// Both are empty without solids.
    values: Vec<f32>,
    nearest: Vec<u32>,
    /// At the cells' centres, x fastest, if asked for.
    centres: Vec<f32>,
}

/// The window's corners. It may pass the ends of a periodic axis, and is then sampled a period at a time.
fn sample(case: &Case, slab: &Slab, bodies: &[Body], mut counts: [usize; 3]) -> Result<Union> {
    let (last, period, layers) = (slab.whole.last(), slab.whole.layers().end, slab.window.layers());
    let in_layer: usize = counts[..last].iter().product();
    let (mut whole, mut start) = (Union::default(), layers.start);
    while start < layers.end {
        let layer = start.rem_euclid(period);
        let end = layers.end.min(start - layer + period);
        counts[last] = (end - start + 1) as usize;
        let lattice = Lattice { domain: &case.domain, offset: 0.0, counts, layer: layer as usize };
        let mut part = body::unite(bodies, &lattice, BAND as f32)?;
        if let Some(shared) = whole.distance.len().checked_sub(in_layer) {
            let ends = whole.distance.drain(shared..).zip(whole.nearest.drain(shared..));
            for (n, (distance, nearest)) in ends.enumerate() {
                if distance < part.distance[n] {
                    (part.distance[n], part.nearest[n]) = (distance, nearest);
                }
            }
            whole.distance.extend(part.distance);
            whole.nearest.extend(part.nearest);
        } else {
            whole = part;
        }
        start = end;
    }
    Ok(whole)
}

impl Distance {
    /// Over the slab's window.
    pub fn new(case: &Case, slab: &Slab, bodies: &[Body]) -> Result<Self> {
        let grid = slab.window;
        let counts: [usize; 3] = std::array::from_fn(|a| grid.cells[a] + usize::from(a < grid.dim));
        let stride = [1, counts[0], if grid.dim == 3 { counts[0] * counts[1] } else { 0 }];
        let mut this = Self { grid, stride, values: Vec::new(), nearest: Vec::new(), centres: Vec::new() };
        if bodies.is_empty() {
            return Ok(this);
        }
        let union = sample(case, slab, bodies, counts)?;
        (this.values, this.nearest) = (union.distance, union.nearest);
        for value in this.values.iter_mut().filter(|value| f64::from(value.abs()) < ON_WALL) {
            *value = 0.0;
        }
        // The two ends of a periodic axis are the same corners.
        for axis in (0..grid.dim).filter(|&axis| grid.is_periodic(axis)) {
            for at in grid.span(0, 1).filter(|at| at[axis] == 0) {
                let (low, high) = (this.node(at), this.node(at) + grid.cells[axis] * stride[axis]);
                let (from, to) = if this.values[low] <= this.values[high] { (low, high) } else { (high, low) };
                (this.values[to], this.nearest[to]) = (this.values[from], this.nearest[from]);
            }
        }
        Ok(this)
    }

    /// Samples the centres too, for [`Self::at_face`].
    pub fn add_centres(&mut self, case: &Case, slab: &Slab, bodies: &[Body]) -> Result<()> {
        let (last, period, layers) = (slab.whole.last(), slab.whole.layers().end, slab.window.layers());
        let (mut counts, mut start) = (self.grid.cells, layers.start);
        while start < layers.end {
            let layer = start.rem_euclid(period);
            counts[last] = (layers.end - start).min(period - layer) as usize;
            let lattice = Lattice { domain: &case.domain, offset: 0.5, counts, layer: layer as usize };
            self.centres.append(&mut body::unite(bodies, &lattice, BAND as f32)?.distance);
            start += counts[last] as isize;
        }
        Ok(())
    }

    pub fn has_centres(&self) -> bool {
        !self.centres.is_empty()
    }

    /// At the centre of a face, from the cells' centres along its axis. The corners would cut the ridge that the
    /// distance has along the middle of a gap.
    pub fn at_face(&self, axis: usize, at: Coordinates) -> f64 {
        let [nx, ny, _] = self.grid.cells;
        let centre = |step: isize| {
            let at = self.grid.fold(Site::Centre, moved(at, axis, step)).0;
            let [i, j, k] = std::array::from_fn(|a| at[a].clamp(0, self.grid.cells[a] as isize - 1) as usize);
            f64::from(self.centres[(k * ny + j) * nx + i])
        };
        (9.0 * (centre(-1) + centre(0)) - (centre(-2) + centre(1))) / 16.0
    }

    fn node(&self, at: Coordinates) -> usize {
        (0..3).map(|a| at[a] as usize * self.stride[a]).sum()
    }

    /// The nodes at a cell's corners; bit `a` of a corner's number is set at the high end of axis `a`.
    fn corner_nodes(&self, cell: Coordinates) -> [usize; 8] {
        let base = self.node(cell);
        std::array::from_fn(|n| base + (n & 1) + (n >> 1 & 1) * self.stride[1] + (n >> 2) * self.stride[2])
    }

    /// The distances at a cell's corners. A planar cell is a prism, with each value twice.
    pub fn corners(&self, cell: Coordinates) -> [f64; 8] {
        if self.values.is_empty() { [BAND; 8] } else { self.corner_nodes(cell).map(|node| self.values[node].into()) }
    }

    /// The cell that holds a point, after mirrors and periods, and the point's place in it. Past a wall, the nearest.
    fn locate(&self, point: [f64; 3]) -> (Coordinates, [f64; 3]) {
        let (mut cell, mut within) = ([0; 3], [0.0; 3]);
        for a in 0..self.grid.dim {
            let (n, mut x) = (self.grid.cells[a] as f64, point[a]);
            if !(0.0..=n).contains(&x) {
                x = match self.grid.ends[a][usize::from(x > 0.0)] {
                    End::Periodic => x.rem_euclid(n),
                    End::Mirror | End::Inlet | End::Outlet => (if x < 0.0 { -x } else { 2.0 * n - x }).clamp(0.0, n),
                    End::Wall | End::Seam => x.clamp(0.0, n),
                };
            }
            let low = x.floor().min(n - 1.0);
            (cell[a], within[a]) = (low as isize, x - low);
        }
        (cell, within)
    }

    pub fn at(&self, point: [f64; 3]) -> f64 {
        let (cell, [x, y, z]) = self.locate(point);
        let d = self.corners(cell);
        let mix = |low: f64, high: f64, t: f64| low + t * (high - low);
        mix(mix(mix(d[0], d[1], x), mix(d[2], d[3], x), y), mix(mix(d[4], d[5], x), mix(d[6], d[7], x), y), z)
    }

    /// By differences over one cell, which is as narrow as the samples allow.
    pub fn gradient(&self, point: [f64; 3]) -> [f64; 3] {
        let beside =
            |axis: usize, step: f64| self.at(std::array::from_fn(|a| point[a] + if a == axis { step } else { 0.0 }));
        std::array::from_fn(|a| if a < self.grid.dim { beside(a, 0.5) - beside(a, -0.5) } else { 0.0 })
    }

    /// The second derivative along an axis, or zero near a corner, where it means nothing.
    pub fn bend(&self, point: [f64; 3], axis: usize) -> f64 {
        let beside = |step: f64| self.at(std::array::from_fn(|a| point[a] + if a == axis { step } else { 0.0 }));
        Some(beside(1.0) - 2.0 * beside(0.0) + beside(-1.0))
            .filter(|bend| CURVATURES.contains(&bend.abs()))
            .unwrap_or(0.0)
    }

    /// The distance to the solids or to the walls of the box.
    pub fn clearance(&self, point: [f64; 3]) -> f64 {
        let mut least = self.at(point);
        for (a, &x) in point.iter().enumerate().take(self.grid.dim) {
            for (end, gap) in self.grid.ends[a].into_iter().zip([x, self.grid.cells[a] as f64 - x]) {
                least = if end == End::Wall { least.min(gap) } else { least };
            }
        }
        least
    }

    /// The number of the solid whose surface passes by `point`.
    pub fn nearest_solid(&self, point: [f64; 3]) -> usize {
        let nodes = self.corner_nodes(self.locate(point).0);
        let closest = nodes.into_iter().min_by(|&a, &b| self.values[a].abs().total_cmp(&self.values[b].abs()));
        closest.map_or(0, |node| self.nearest[node] as usize)
    }
}
