//! The part of a kernel's call that is the same for every kernel.

use super::field::Field;
use crate::case::FreeEnergy;
use crate::grid::Grid;

/// Where a kernel runs, and where its results go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Launch {
    pub grid: Grid,
    /// The other level of a multigrid transfer; otherwise `grid` again.
    pub other: Grid,
    /// One number a tile. Tiles with 0 are skipped, and keep whatever they held.
    pub tiles: Option<Field>,
    /// The tiles in which a kernel touches its banded fields. Only the meter reads it.
    pub band: Option<Field>,
    pub items: usize,
    /// The pairs of `walls::FillHalo` that follow the stencils in the table. The same dispatch then fills that halo, in the
    /// last buffer that it writes.
    pub halo: usize,
    /// The register that takes the first result.
    pub results: usize,
    /// Do nothing once the running solve has converged.
    pub gated: bool,
    /// The one that the kernel's energy and profile functions stand for.
    pub energy: FreeEnergy,
}

impl Launch {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            other: grid,
            tiles: None,
            band: None,
            items: 0,
            halo: 0,
            results: super::registers::RESULTS,
            gated: false,
            energy: FreeEnergy::Quartic,
        }
    }

    pub fn tiles(self, tiles: Field) -> Self {
        Self { tiles: Some(tiles), ..self }
    }

    pub fn band(self, band: Field) -> Self {
        Self { band: Some(band), ..self }
    }

    pub fn everywhere(self) -> Self {
        Self { tiles: None, ..self }
    }

    pub fn items(self, items: usize) -> Self {
        Self { items, tiles: None, ..self }
    }

    pub fn other(self, other: Grid) -> Self {
        Self { other, tiles: None, ..self }
    }

    pub fn results(self, results: usize) -> Self {
        Self { results, ..self }
    }

    pub fn gated(self) -> Self {
        Self { gated: true, ..self }
    }
}
