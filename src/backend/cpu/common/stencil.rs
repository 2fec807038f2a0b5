//! One stencil of a packed table; see `shaders/common/stencil.wgsl`.

use std::ops::Range;

use crate::backend::cpu::prelude::*;

const TERMS_AHEAD: usize = 128;

pub struct Stencil {
    pub target: usize,
    /// The numbers of its donors and of their weights.
    pub terms: Range<usize>,
    pub donors: Indices,
    last_term: usize,
}

impl Stencil {
    #[inline(always)]
    pub fn new(table: Indices, job: &Job, n: usize) -> Self {
        let terms = table.index(job.items + n)..table.index(job.items + n + 1);
        Self {
            target: table.index(n),
            terms,
            donors: table.from(2 * job.items + 1),
            last_term: table.index(2 * job.items).saturating_sub(1),
        }
    }

    /// The donor of a later term, for a hint.
    #[inline(always)]
    pub fn ahead(&self, term: usize) -> usize {
        self.donors.index((term + TERMS_AHEAD).min(self.last_term))
    }

    /// Those of these stencils whose targets lie in running tiles.
    #[inline(always)]
    pub fn running<T: Real>(table: Indices, items: Range<usize>, marks: Pointer<T>) -> impl Iterator<Item = usize> {
        let targets = table.as_slice()[items.clone()].iter().map(|&target| target as i32);
        let (low, high) = targets.fold((i32::MAX, 0), |(low, high), target| (low.min(target), high.max(target)));
        // Mostly none do, and the tiles between them tell so at once.
        let end = if marks.are_zero(low as usize / TILE..high as usize / TILE + 1) { items.start } else { items.end };
        (items.start..end).filter(move |&n| marks.get(table.index(n) / TILE) != 0.0)
    }

    #[inline(always)]
    pub fn sum<T: Real>(&self, weights: Pointer<T>, values: Pointer<T>) -> T {
        self.terms.clone().fold(T::zero(), |sum, term| {
            values.prefetch(self.ahead(term));
            sum + weights.raw(term) * values.raw(self.donors.index(term))
        })
    }
}
