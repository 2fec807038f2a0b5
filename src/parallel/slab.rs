//! A box decomposed along its last axis.
//!
//! To kernels a seam is like a periodic end: a halo lies past it. The stencils of walls reach farther, so the geometry is
//! built on a window with more layers, and fields keep room for those.

use std::ops::Range;

use crate::grid::{Coordinates, End, Grid};

/// The layers of a window past each seam. No wall's stencil reaches so far.
pub(super) const MARGIN: usize = 8;

/// A multigrid level is gathered on every slab once it is this many times smaller than a slab.
const GATHERED_RATIO: usize = 32;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Slab {
    pub whole: Grid,
    /// Where it stops short of an end of the box, it has a mirror, whose errors do not reach `own`.
    pub window: Grid,
    /// A part of the window, in the same memory.
    pub own: Grid,
    /// Every seam lies at a multiple of this power of two, so that coarser levels have the same seams.
    pub granule: usize,
}

impl Slab {
    pub fn all_of(whole: Grid) -> Self {
        Self { whole, window: whole, own: whole, granule: 1 }
    }

    /// These layers of a box that is decomposed into `count` slabs.
    pub fn new(whole: Grid, layers: Range<isize>, count: usize) -> Self {
        let (last, all, margin) = (whole.last(), whole.layers(), MARGIN as isize);
        let ends = |layers: &Range<isize>, inner: End| {
            let mut ends = whole.ends;
            for (end, is_outer) in ends[last].iter_mut().zip([layers.start == all.start, layers.end == all.end]) {
                *end = if is_outer && *end != End::Periodic { *end } else { inner };
            }
            ends
        };
        let mut wide = layers.start - margin..layers.end + margin;
        if !whole.is_periodic(last) {
            wide = wide.start.max(0)..wide.end.min(all.end);
        }
        let cells = whole.part(0..wide.len() as isize).cells;
        let window = Grid {
            first: wide.start,
            is_round: whole.is_round,
            ..Grid::new(whole.dim, cells, ends(&wide, End::Mirror))
        };
        let own = Grid { ends: ends(&layers, End::Seam), ..window.part(layers) };
        Self { whole, window, own, granule: granule(&whole, count) }
    }

    pub fn is_decomposed(&self) -> bool {
        self.own.ends[self.own.last()].contains(&End::Seam)
    }

    /// How many layers past a seam a place of the window lies. The halo at an end of the box belongs to the slab there.
    pub fn depth(&self, at: Coordinates) -> usize {
        let (last, Range { start, end }) = (self.own.last(), self.own.layers());
        let layer = self.window.first + at[last];
        let past = [start - layer, layer + 1 - end].into_iter().zip(self.own.ends[last]);
        past.filter(|&(_, end)| end == End::Seam).fold(0, |most, (layers, _)| most.max(layers)) as usize
    }

    pub fn owns(&self, at: Coordinates) -> bool {
        self.depth(at) == 0
    }

    /// As [`Self::depth`], for an entry of a scalar or a vector field.
    pub fn depth_of(&self, entry: usize) -> usize {
        if self.is_decomposed() { self.depth(self.window.coordinates(entry % self.window.len)) } else { 0 }
    }

    /// Its own cells, in the window's coordinates.
    pub fn cells(&self) -> impl Iterator<Item = Coordinates> + use<> {
        let (last, shift) = (self.own.last(), self.own.first - self.window.first);
        self.own.span(0, 0).map(move |at| crate::grid::moved(at, last, shift))
    }
}

pub(super) fn granule(whole: &Grid, count: usize) -> usize {
    let is_coarse = |side: usize| side.pow(whole.dim as u32) >= GATHERED_RATIO * count;
    let mut side = 2;
    while !is_coarse(side) && 4 * side * count <= whole.layers().len() {
        side *= 2;
    }
    side
}
