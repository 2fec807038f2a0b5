//! Lists of weighted sums, packed flat for the wall kernels.

use rayon::prelude::*;

use crate::Result;
use crate::parallel::Slab;

/// Each stencil has a target entry, donor entries with weights, and data of its own.
#[derive(Clone)]
pub(crate) struct Stencils<T> {
    pub targets: Vec<u32>,
    /// Where each stencil's donors end.
    ends: Vec<u32>,
    donors: Vec<u32>,
    pub weights: Vec<f64>,
    pub data: Vec<T>,
}

impl<T> Default for Stencils<T> {
    fn default() -> Self {
        Self { targets: Vec::new(), ends: Vec::new(), donors: Vec::new(), weights: Vec::new(), data: Vec::new() }
    }
}

impl<T> Stencils<T> {
    pub fn push(&mut self, target: usize, terms: impl IntoIterator<Item = (usize, f64)>, data: T) {
        for (donor, weight) in terms {
            self.donors.push(donor as u32);
            self.weights.push(weight);
        }
        self.targets.push(target as u32);
        self.ends.push(self.donors.len() as u32);
        self.data.push(data);
    }

    /// The targets, then where each stencil's donors start, with the end of the last, then the donors.
    pub fn table(&self) -> Vec<u32> {
        [&self.targets[..], &[0], &self.ends, &self.donors].concat()
    }

    /// The donors and weights of stencil `n`.
    pub fn terms(&self, n: usize) -> impl Iterator<Item = (usize, f64)> {
        let start = if n == 0 { 0 } else { self.ends[n - 1] };
        (start as usize..self.ends[n] as usize).map(|k| (self.donors[k] as usize, self.weights[k]))
    }

    /// Those whose targets lie in this slab.
    pub(super) fn within(self, slab: &Slab) -> Self {
        if !slab.is_decomposed() {
            return self;
        }
        let (mut kept, mut all) = (Self::default(), self);
        for (n, data) in std::mem::take(&mut all.data).into_iter().enumerate() {
            if slab.depth_of(all.targets[n] as usize) == 0 {
                kept.push(all.targets[n] as usize, all.terms(n), data);
            }
        }
        kept
    }

    /// How many layers past a seam the donors lie, and in how many components of a field.
    pub fn reach(&self, slab: &Slab) -> (usize, usize) {
        let beyond = self.donors.iter().map(|&donor| (slab.depth_of(donor as usize), donor as usize / slab.own.len));
        beyond.filter(|&(depth, _)| depth > 0).fold((0, 0), |most, (depth, n)| (most.0.max(depth), most.1.max(n + 1)))
    }

    pub fn bytes(&self, real_bytes: usize) -> usize {
        self.targets.len() * (8 + size_of::<T>() / 8 * real_bytes) + self.donors.len() * (4 + real_bytes)
    }
}

/// Adds up the weights of each donor, and drops those that come to nothing.
pub(super) fn merge_terms(terms: &mut Vec<(usize, f64)>) {
    terms.sort_by_key(|&(donor, _)| donor);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0.0 };
        same
    });
    terms.retain(|&(_, weight)| weight.abs() > 1e-12);
}

/// Runs `make` on the items in parallel, and hands what it makes to `keep` in their order.
pub(super) fn in_order<I: Sync, M: Send>(
    mut items: impl Iterator<Item = I>,
    make: impl Fn(&I) -> Result<Option<M>> + Sync,
    mut keep: impl FnMut(I, M),
) -> Result<()> {
    // A batch at a time, so that the loose pieces never rival the packed lists in size.
    loop {
        let batch: Vec<I> = items.by_ref().take(1 << 13).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let made: Vec<_> = batch.par_iter().map(&make).collect();
        for (item, made) in batch.into_iter().zip(made) {
            if let Some(made) = made? {
                keep(item, made);
            }
        }
    }
}
