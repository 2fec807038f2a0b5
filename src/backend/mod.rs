//! Where kernels run: a GPU through wgpu, or their twins on the CPU.
//!
//! Solvers hold [`Field`] handles and call [`Device::run`]. Nothing they do depends on the backend.

// First, for its macros.
#[macro_use]
pub(crate) mod kernels;

mod call;
mod choice;
mod compare;
pub(crate) mod cpu;
mod device;
mod field;
mod gpu;
mod launch;
mod meter;
pub(crate) mod registers;
mod signature;
mod span;
#[cfg(test)]
pub(crate) mod testing;

use std::ops::Range;
use std::time::Instant;

use self::call::Call;
pub use self::choice::{BackendChoice, Precision};
pub(crate) use self::compare::{Comparison, Rigour};
pub(crate) use self::cpu::{MOST_MIXED, lattice_density, paint};
pub(crate) use self::device::{Device, Halo, Load, Parcels, Route};
pub(crate) use self::field::{Field, Fractions, Table};
pub(crate) use self::gpu::{Adapter, AdapterKind, AdapterReport, Context, Gpu, UNCHECKED, adapters, shader_checksum};
pub(crate) use self::launch::Launch;
pub(crate) use self::meter::Meter;
use self::registers::Registers;
pub(crate) use self::signature::{PerFluid, Results};
use crate::Result;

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
