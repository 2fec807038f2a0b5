//! Where and how a simulation runs.

use crate::backend::{BackendChoice, Precision};

/// Where and how a [`Simulation`](crate::Simulation) runs. Start from `Options::default()`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// GPU or CPU.
    pub backend: BackendChoice,
    /// An adapter's index or a part of its name, as `meniscus devices` lists them. Several, with commas between,
    /// share the grid.
    pub device: Option<String>,
    /// f32 or f64.
    pub precision: Precision,
    /// The fewest slabs to decompose the grid into. There are more where a buffer would be too large for the device.
    pub slabs: Option<usize>,
    /// Lowers the devices' limit on the entries of a buffer.
    pub(crate) most_entries: Option<usize>,
    /// Treats slabs on one adapter as if each had its own.
    pub(crate) keeps_slabs_apart: bool,
}
