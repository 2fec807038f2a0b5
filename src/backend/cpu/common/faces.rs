//! Hints for kernels that read a vector on all the faces of a tile's cells.

use crate::backend::cpu::prelude::*;

/// Entries in each cache line of the high faces. The low ones were a neighbour's, or share those lines.
#[inline(always)]
pub fn high_faces<const D: usize>(grid: &Grid, i: usize) -> impl Iterator<Item = usize> {
    let (len, stride) = (grid.len, grid.stride);
    // Only the last stride is a whole number of tiles.
    (0..2 * D - 1).map(move |n| n / 2 * len + i + stride[n / 2] + n % 2 * (TILE - 1))
}
