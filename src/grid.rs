//! The staggered grid, and how its fields lie in memory.
//!
//! A field is one flat array. Each axis has a halo cell below and two above, so every stencil is a fixed offset.
//! A cell shares its index with its low face on each axis. A vector is one such array for each axis, end to end.

use std::f64::consts::TAU;
use std::ops::Range;

/// Consecutive entries of a field that kernels run over, or skip, together.
pub(crate) const TILE: usize = 16;

/// Apertures and volumes are whole multiples of this, below 4.
pub(crate) const FRACTION_UNIT: f32 = 1.0 / 8192.0;

/// Cell coordinates. They run from -1 to `cells + 1` on the axes in use, and are 0 on the third axis of a plane.
pub(crate) type Coordinates = [isize; 3];

/// What lies past one end of an axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Wall,
    Mirror,
    Periodic,
    /// The flow through it is given.
    Inlet,
    /// The pressure on it is given.
    Outlet,
    /// Another slab.
    Seam,
}

impl End {
    /// Fields are mirrored in an open end too, but the flow through it goes on unchanged.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Inlet | Self::Outlet)
    }
}

/// Where in a cell a value lives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Site {
    Centre,
    /// On the low face along this axis.
    Face(usize),
}

impl Site {
    /// The position, in cells from the grid's lowest corner.
    pub fn position(self, at: Coordinates) -> [f64; 3] {
        std::array::from_fn(|a| at[a] as f64 + if self == Site::Face(a) { 0.0 } else { 0.5 })
    }

    /// The cell itself, or the two beside a face.
    pub fn cells(self, at: Coordinates) -> impl Iterator<Item = Coordinates> {
        let behind = if let Site::Face(axis) = self { Some(moved(at, axis, -1)) } else { None };
        std::iter::once(at).chain(behind)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Grid {
    pub dim: usize,
    /// Whether a plane is turned about x = 0. Areas and volumes are then weighted by the radius.
    pub is_round: bool,
    pub cells: [usize; 3],
    pub ends: [[End; 2]; 3],
    /// The third is 0 in a plane.
    pub stride: [usize; 3],
    /// The index of cell (0, 0, 0).
    pub origin: usize,
    /// Entries in a scalar field; a multiple of 128, so that each component of a vector can be bound by itself.
    pub len: usize,
    /// The layer of the whole box that is this grid's layer 0. Layers lie across the last axis.
    pub first: isize,
}

impl Grid {
    pub fn new(dim: usize, cells: [usize; 3], ends: [[End; 2]; 3]) -> Self {
        let row = cells[0] + 3;
        let mut stride = [1, row, if dim == 3 { row * (cells[1] + 3) } else { 0 }];
        // A layer is a whole number of tiles, so tiles hold the same cells however the box is decomposed.
        stride[dim - 1] = stride[dim - 1].next_multiple_of(TILE);
        let diagonal: usize = stride.iter().sum();
        // Sweeps start in the low halo and run in whole tiles; these margins keep their stencils in bounds.
        let origin = (diagonal + TILE).next_multiple_of(TILE) + diagonal;
        let last = origin + (0..dim).map(|a| cells[a] * stride[a]).sum::<usize>();
        let len = (last + diagonal + 2 * TILE).next_multiple_of(128);
        Self { dim, is_round: false, cells, ends, stride, origin, len, first: 0 }
    }

    /// The next multigrid level: cells merge in pairs, and an odd last one stays alone.
    pub fn coarser(&self) -> Self {
        Self { first: self.first / 2, ..Self::new(self.dim, self.cells.map(|n| n.div_ceil(2)), self.ends) }
    }

    /// The axis along which the box is decomposed into slabs.
    pub fn last(&self) -> usize {
        self.dim - 1
    }

    /// Its layers, counted in the whole box.
    pub fn layers(&self) -> Range<isize> {
        self.first..self.first + self.cells[self.last()] as isize
    }

    /// Some of those layers, in the same memory.
    pub fn part(&self, layers: Range<isize>) -> Self {
        let mut cells = self.cells;
        cells[self.last()] = layers.len();
        let origin = self.index(moved([0; 3], self.last(), layers.start - self.first));
        Self { cells, origin, first: layers.start, ..*self }
    }

    /// The entries of one of those layers, with its halo.
    pub fn entries(&self, layer: isize) -> Range<usize> {
        let start = self.index(moved([-1; 3], self.last(), layer + 1 - self.first));
        start..start + self.stride[self.last()]
    }

    /// A point of this grid, in cells from the lowest corner of the whole box.
    pub fn placed(&self, mut point: [f64; 3]) -> [f64; 3] {
        point[self.last()] += self.first as f64;
        point
    }

    /// Its lowest corner, likewise.
    pub fn corner(&self) -> [f64; 3] {
        self.placed([0.0; 3])
    }

    pub fn count(&self) -> usize {
        self.cells.iter().product()
    }

    /// The weight of an area or a volume at this x: its radius, or 1 unless the grid is round.
    pub fn weight(&self, x: f64) -> f64 {
        if self.is_round { x.abs() } else { 1.0 }
    }

    /// That of a cell, by its index.
    pub fn weight_of(&self, index: usize) -> f64 {
        if self.is_round { self.weight(self.coordinates(index)[0] as f64 + 0.5) } else { 1.0 }
    }

    /// Of all its cells, with their weights.
    pub fn volume(&self) -> f64 {
        self.count() as f64 * self.weight(0.5 * self.cells[0] as f64)
    }

    /// What a cell of weight 1 holds, if its side is `length`.
    pub fn unit_volume(&self, length: f64) -> f64 {
        length.powi(self.dim as i32) * if self.is_round { TAU * length } else { 1.0 }
    }

    pub fn is_periodic(&self, axis: usize) -> bool {
        self.ends[axis][0] == End::Periodic
    }

    #[inline(always)]
    pub fn index(&self, at: Coordinates) -> usize {
        (self.origin as isize + at[0] + at[1] * self.stride[1] as isize + at[2] * self.stride[2] as isize) as usize
    }

    /// The inverse of [`Self::index`].
    pub fn coordinates(&self, index: usize) -> Coordinates {
        let (mut rest, mut at) = (index as isize - self.index([-1; 3]) as isize, [0; 3]);
        for a in (0..self.dim).rev() {
            let stride = self.stride[a] as isize;
            (at[a], rest) = (rest.div_euclid(stride) - 1, rest.rem_euclid(stride));
        }
        at
    }

    /// From a cell to itself and to each that it touches.
    pub fn offsets(&self) -> impl Iterator<Item = Coordinates> + use<> {
        Self { cells: [1; 3], ..*self }.span(1, 1)
    }

    /// The entries of all faces that lie between two cells. A periodic end counts at both its places, as does a seam.
    pub fn inner_faces(&self) -> impl Iterator<Item = usize> {
        (0..self.dim).flat_map(move |axis| {
            let is_inner = move |&at: &Coordinates| match [moved(at, axis, -1), at].map(|at| self.contains(at)) {
                [behind, ahead] if behind == ahead => ahead,
                [behind, _] => matches!(self.ends[axis][usize::from(behind)], End::Periodic | End::Seam),
            };
            self.span(0, 1).filter(is_inner).map(move |at| self.entry(Site::Face(axis), at))
        })
    }

    /// The index of a value in a scalar field (centres) or a vector field (faces).
    pub fn entry(&self, site: Site, at: Coordinates) -> usize {
        match site {
            Site::Centre => self.index(at),
            Site::Face(axis) => axis * self.len + self.index(at),
        }
    }

    /// The tiles that hold the cells, their faces and one layer of halo.
    pub fn tiles(&self) -> Range<usize> {
        let low = self.index([-1; 3]);
        let high = self.index(self.cells.map(|n| n as isize));
        low / TILE..high / TILE + 1
    }

    pub fn contains(&self, at: Coordinates) -> bool {
        (0..3).all(|a| (0..self.cells[a] as isize).contains(&at[a]))
    }

    /// All cells, with `below` and `above` more layers on each axis in use; x runs fastest.
    pub fn span(&self, below: isize, above: isize) -> impl Iterator<Item = Coordinates> + use<> {
        let [x, y, z] = self.ranges(below, above);
        z.flat_map(move |k| {
            let x = x.clone();
            y.clone().flat_map(move |j| x.clone().map(move |i| [i, j, k]))
        })
    }

    /// The cells along one end of an axis.
    pub fn layer(&self, axis: usize, side: usize) -> impl Iterator<Item = Coordinates> + use<> {
        let (mut flat, last) = (*self, self.cells[axis] as isize - 1);
        flat.cells[axis] = 1;
        flat.span(0, 0).map(move |at| moved(at, axis, side as isize * last))
    }

    /// The coordinates of [`Self::span`] along each axis.
    pub fn ranges(&self, below: isize, above: isize) -> [Range<isize>; 3] {
        std::array::from_fn(|a| if a < self.dim { -below..self.cells[a] as isize + above } else { 0..1 })
    }

    /// The place that owns the value at `at`, and the sign that it takes on the way through periodic, mirror and open ends.
    /// Coordinates past a wall or a seam stay as they are.
    pub fn fold(&self, site: Site, mut at: Coordinates) -> (Coordinates, f64) {
        let mut sign = 1.0;
        for (a, x) in at.iter_mut().enumerate().take(self.dim) {
            let n = self.cells[a] as isize;
            if self.is_periodic(a) {
                *x = x.rem_euclid(n);
                continue;
            }
            let across = site == Site::Face(a);
            let [low, high] = self.ends[a].map(|end| !matches!(end, End::Wall | End::Seam));
            // On a thin axis one reflection can land past the other end.
            while (low && *x < 0) || (high && *x >= n + isize::from(across)) {
                if across && self.ends[a][usize::from(*x > 0)].is_open() {
                    *x = (*x).clamp(0, n);
                    break;
                }
                *x = if *x < 0 { -*x } else { 2 * n - *x } - isize::from(!across);
                sign *= if across { -1.0 } else { 1.0 };
            }
        }
        (at, sign)
    }
}

/// `at`, moved by `steps` along `axis`.
pub(crate) fn moved(mut at: Coordinates, axis: usize, steps: isize) -> Coordinates {
    at[axis] += steps;
    at
}
