//! A tile is in the band if the mobility is above zero on one of its faces.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::MarkBand;

impl Item for MarkBand {
    #[inline(always)]
    fn item<T: Real>(k: &MarkBand<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let tile = k.first_tile + n;
        let conducts = |a: usize, cells: std::ops::Range<usize>| {
            // A skipped tile holds leftovers, not coefficients.
            k.open.get(cells.start / TILE) != 0.0
                && cells.fold(false, |any, i| any | (k.conductance.raw(a * job.grid.len + i) > T::zero()))
        };
        let marked = k.open.get(tile) != 0.0
            && (0..job.grid.dim).any(|a| {
                let (low, high) = (tile * TILE, tile * TILE + job.grid.stride[a]);
                let seam = (high / TILE + 1) * TILE;
                conducts(a, low..low + TILE) || conducts(a, high..seam) || conducts(a, seam..high + TILE)
            });
        k.band.set(tile, f64::from(marked));
    }
}
