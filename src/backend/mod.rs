//! Where kernels run: a GPU through wgpu, or their twins on the CPU.
//!
//! Solvers hold [`Field`] handles and call [`Device::run`]. Nothing they do depends on the backend.

#[macro_use]
mod signature;

mod compare;
pub(crate) mod cpu;
mod device;
mod exchange;
mod gpu;
mod halo;
pub(crate) mod kernels;
mod meter;
pub(crate) mod registers;
mod route;
mod span;
#[cfg(test)]
pub(crate) mod testing;

use std::ops::Range;
use std::time::Instant;

use serde::{Deserialize, Serialize};

pub(crate) use compare::{Comparison, Rigour};
pub(crate) use cpu::lattice_density;
pub use device::{BackendChoice, Precision};
pub(crate) use device::{Device, TOO_LARGE};
pub(crate) use gpu::{Adapter, AdapterKind, AdapterReport, Context, Gpu, UNCHECKED, adapters, shader_checksum};
pub(crate) use halo::Halo;
pub(crate) use meter::Meter;
use registers::Registers;
pub(crate) use route::{Load, Parcels, Route};
use signature::Call;
pub(crate) use signature::Launch;

use crate::Result;

/// A run of real numbers on the device.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Field {
    buffer: usize,
    offset: usize,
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
    words: Field,
    reach: Reach,
}

/// For a table of stencils: its count of terms, and how many entries a field needs to hold its targets and its donors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Reach {
    terms: usize,
    targets: usize,
    donors: usize,
}

impl Reach {
    fn new(targets: impl Iterator<Item = u32>, donors: impl ExactSizeIterator<Item = u32>) -> Self {
        let past = |last: Option<u32>| last.map_or(0, |entry| entry as usize + 1);
        Self { terms: donors.len(), targets: past(targets.max()), donors: past(donors.max()) }
    }
}

/// A field of the geometry, written once: multiples of `SHARE_UNIT` in 16 bits, two to a word. That saves an eighth
/// of the memory and of the traffic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Shares(Field);

impl Shares {
    /// The entries in `range`, whose start is a multiple of 128.
    pub fn part(self, range: Range<usize>) -> Self {
        Self(self.0.part(range.start / 2..range.end / 2))
    }
}

/// Memory and a way to run kernels on it. Calls take effect in order; a GPU's errors surface at the next read.
pub(crate) trait Backend: Send {
    /// A new buffer of zeros. Fields and tables are numbered together, in the order that they are made.
    fn allocate(&mut self, len: usize) -> Result<usize>;
    fn allocate_table(&mut self, entries: &[u32]) -> Result<usize>;
    fn write(&mut self, field: Field, start: usize, values: &[f64]);
    fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>>;
    /// Appends these runs of entries to `bytes`, as they are stored.
    fn pack(&mut self, field: Field, runs: &[Range<usize>], bytes: &mut Vec<u8>) -> Result<()>;
    fn unpack(&mut self, field: Field, runs: &[Range<usize>], bytes: &[u8]);
    fn dispatch(&mut self, call: &Call);
    /// Dispatches, waits, and gives the seconds that the kernel took.
    fn time(&mut self, call: &Call) -> Result<f64> {
        let started = Instant::now();
        self.dispatch(call);
        Ok(started.elapsed().as_secs_f64())
    }
    fn registers(&mut self) -> Result<Registers>;
    fn set_registers(&mut self, registers: &Registers);
    /// Whether reading the registers is free, so that a solver may look at them in every iteration.
    fn is_synchronous(&self) -> bool;
    /// `None` if anything stands between the caller and the GPU.
    fn as_gpu(&mut self) -> Option<&mut Gpu> {
        None
    }
}
