//! The handle through which solvers use a backend.

mod exchange;
pub(super) mod halo;
mod heap;
mod route;

use std::ops::Range;
use std::sync::Arc;

use self::exchange::Neighbours;
pub(crate) use self::halo::Halo;
pub(crate) use self::route::{Load, Parcels, Route};
use super::call::Call;
use super::cpu::Cpu;
use super::cpu::launch::Twin;
use super::field::Reach;
use super::meter::{Meter, Metered};
use super::registers::{self, Registers};
use super::signature::{Over, Results};
use super::{Backend, Context, Field, Fractions, Gpu, Launch, Precision, Table};
use crate::grid::FRACTION_UNIT;
use crate::parallel::Communicator;
use crate::{Error, Result};

pub(crate) struct Device {
    backend: Box<dyn Backend>,
    /// "cpu" or "gpu".
    pub kind: &'static str,
    pub name: String,
    pub precision: Precision,
    /// The one that runs the shaders, if any does.
    pub gpu: Option<Arc<Context>>,
    /// In one buffer. Tables address entries with 31 bits.
    pub most_entries: usize,
    pub comm: Communicator,
    neighbours: Neighbours,
    /// Why an exchange with other slabs failed. Calls do nothing while it stands, and reads return it.
    failure: Option<Error>,
}

impl Default for Device {
    fn default() -> Self {
        Self::cpu(Precision::F32)
    }
}

impl Device {
    pub fn cpu(precision: Precision) -> Self {
        Self::new("cpu", Cpu::name(), precision, Box::new(Cpu::new(precision)))
    }

    pub fn gpu(gpu: Gpu) -> Self {
        let context = gpu.context.clone();
        let device = Self::new("gpu", context.report.name.clone(), Precision::F32, Box::new(gpu));
        let most_entries = device.most_entries.min((context.report.max_binding_bytes / 4) as usize);
        Self { gpu: Some(context), most_entries, ..device }
    }

    pub(super) fn new(kind: &'static str, name: String, precision: Precision, backend: Box<dyn Backend>) -> Self {
        let (comm, neighbours) = Default::default();
        Self { backend, kind, name, precision, gpu: None, most_entries: 1 << 31, comm, neighbours, failure: None }
    }

    /// The same device, behind a meter.
    pub fn metered(self, meter: &Meter) -> Self {
        let is_synchronous = self.is_synchronous();
        self.behind_meter(is_synchronous, meter)
    }

    /// The CPU behind a meter, which solvers take for a GPU and so send a GPU's calls.
    pub fn counting() -> (Self, Meter) {
        let meter = Meter::default();
        (Self { kind: "gpu", ..Self::cpu(Precision::F32) }.behind_meter(false, &meter), meter)
    }

    fn behind_meter(self, is_synchronous: bool, meter: &Meter) -> Self {
        let metered = Metered { inner: self.backend, precision: self.precision, is_synchronous, meter: meter.clone() };
        Self { backend: Box::new(metered), ..self }
    }

    fn allowed(&self, len: usize) -> Result<usize> {
        if len > self.most_entries {
            let most = self.most_entries;
            return Err(Error::TooLarge(format!(
                "a buffer is too large for the device: it has {len} entries, and {} takes {most}",
                self.name
            )));
        }
        heap::make_room(len);
        Ok(len.max(1))
    }

    pub fn zeros(&mut self, len: usize) -> Result<Field> {
        let len = self.allowed(len)?;
        Ok(Field { buffer: self.backend.allocate(len)?, offset: 0, len })
    }

    pub fn upload<T: Copy + Into<f64>>(&mut self, values: &[T]) -> Result<Field> {
        let field = self.zeros(values.len())?;
        self.write(field, values);
        Ok(field)
    }

    pub fn table(&mut self, entries: &[u32]) -> Result<Table> {
        let entries = if entries.is_empty() { &[0] } else { entries };
        let len = self.allowed(entries.len())?;
        let words = Field { buffer: self.backend.allocate_table(entries)?, offset: 0, len };
        Ok(Table { words, reach: Reach::default() })
    }

    /// A table of `count` stencils, as `shaders/common/stencil.wgsl` reads it.
    /// The pairs of a halo may follow them.
    pub fn stencils(&mut self, count: usize, entries: &[u32]) -> Result<Table> {
        let (donors, pairs) = entries[2 * count + 1..].split_at(entries[2 * count] as usize);
        let targets = entries[..count].iter().chain(pairs).map(|&entry| entry & !halo::FLIP);
        let reach = Reach::new(targets, donors.iter().copied());
        Ok(Table { reach, ..self.table(entries)? })
    }

    pub fn fractions(&mut self, values: &[f32]) -> Result<Fractions> {
        let mut words = vec![0u32; values.len().div_ceil(2)];
        let halves: &mut [i16] = bytemuck::cast_slice_mut(&mut words);
        halves.iter_mut().zip(values).for_each(|(half, value)| *half = (value / FRACTION_UNIT) as i16);
        self.table(&words).map(|table| Fractions(table.words))
    }

    pub fn write<T: Copy + Into<f64>>(&mut self, field: Field, values: &[T]) {
        // In pieces, so that no whole copy in f64 is ever held.
        const PIECE: usize = 1 << 18;
        assert!(values.len() <= field.len);
        for (n, piece) in values.chunks(PIECE).enumerate() {
            let piece: Vec<f64> = piece.iter().map(|&value| value.into()).collect();
            self.backend.write(field, n * PIECE, &piece);
        }
    }

    /// The same for a step: it allocates nothing on the CPU, and a GPU queues it behind the calls so far.
    pub fn write_reals(&mut self, field: Field, values: &[f64]) {
        assert!(values.len() <= field.len);
        self.backend.write(field, 0, values);
    }

    pub fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>> {
        assert!(range.end <= field.len);
        self.check()?;
        self.backend.read(field, range)
    }

    pub fn run<K: Twin>(&mut self, launch: Launch, kernel: K) {
        if self.failure.is_some() {
            return;
        }
        let (arguments, spans) = (kernel.arguments(), kernel.spans());
        let call = Call {
            signature: K::SIGNATURE,
            twins: K::ENTRIES,
            launch: &launch,
            arguments: arguments.as_ref(),
            spans: spans.as_ref(),
        };
        let is_empty = matches!(call.signature.over, Over::Items | Over::Groups) && launch.items == 0;
        if !is_empty {
            call.assert_lengths();
        }
        if call.signature.results() > 0 && !self.comm.is_alone() {
            self.failure = self.all_reduce(&call, is_empty).err();
        } else if !is_empty {
            self.backend.dispatch(&call);
        }
    }

    /// Ends a round of all slabs' work, which has failed if an exchange did.
    pub fn conclude<T>(&mut self, outcome: Result<T>) -> Result<T> {
        let outcome = self.failure.take().map_or(outcome, Err);
        self.comm.conclude(outcome)
    }

    fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Runs a reduction and waits for its results.
    pub fn measure<K: Twin>(&mut self, launch: Launch, kernel: K) -> Result<K::Results<f64>> {
        if K::SIGNATURE.over == Over::Items && launch.items == 0 && self.comm.is_alone() {
            return Ok(Results::splat(0.0));
        }
        self.run(launch, kernel);
        Ok(Results::read(&self.registers()?[launch.results..]))
    }

    pub fn registers(&mut self) -> Result<Registers> {
        self.check()?;
        self.backend.registers()
    }

    pub fn set_registers(&mut self, registers: &Registers) {
        self.backend.set_registers(registers);
    }

    pub fn clear_registers(&mut self) {
        self.set_registers(&[0.0; registers::COUNT]);
    }

    /// Whether the host sees each reduction anyway, as it does when they pass through it.
    pub fn is_synchronous(&self) -> bool {
        self.backend.is_synchronous() || self.reduces_on_host()
    }

    /// How often the host has waited for a GPU since the last call.
    pub fn take_waits(&mut self) -> usize {
        self.backend.as_gpu().map_or(0, |gpu| std::mem::take(&mut gpu.waits))
    }
}
