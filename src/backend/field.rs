//! Handles to memory on a device.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A run of real numbers on the device.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Field {
    pub(super) buffer: usize,
    pub(super) offset: usize,
    pub len: usize,
}

impl Field {
    /// The entries in `range`, whose start is a multiple of 64.
    pub fn part(self, range: Range<usize>) -> Self {
        assert!(range.end <= self.len && range.start.is_multiple_of(64));
        Self { buffer: self.buffer, offset: self.offset + range.start, len: range.len() }
    }
}

/// A run of indices on the device, written once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Table {
    pub(super) words: Field,
    pub(super) reach: Reach,
}

/// For a table of stencils: its count of terms, and how many entries a field needs to hold its targets and its donors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Reach {
    pub(super) terms: usize,
    pub(super) targets: usize,
    pub(super) donors: usize,
}

impl Reach {
    pub fn new(targets: impl Iterator<Item = u32>, donors: impl ExactSizeIterator<Item = u32>) -> Self {
        let past = |last: Option<u32>| last.map_or(0, |entry| entry as usize + 1);
        Self { terms: donors.len(), targets: past(targets.max()), donors: past(donors.max()) }
    }
}

/// A field of the geometry, written once: multiples of `FRACTION_UNIT` in 16 bits, two to a word. That saves an eighth
/// of the memory and of the traffic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fractions(pub(super) Field);

impl Fractions {
    /// The entries in `range`, whose start is a multiple of 128.
    pub fn part(self, range: Range<usize>) -> Self {
        Self(self.0.part(range.start / 2..range.end / 2))
    }
}
