//! The CPU backend. Each kernel's twin is in the file with its shader's name and folder.

/// A loop over the axes, written out. The compiler leaves a long body rolled, and then keeps its constants on the stack.
macro_rules! each_axis {
    ($dim:ident, |$axis:ident| $body:block) => {
        each_axis!($axis = 0, $body);
        each_axis!($axis = 1, $body);
        if $dim == 3 {
            each_axis!($axis = 2, $body);
        }
    };
    ($axis:ident = $value:literal, $body:block) => {{
        let $axis: usize = $value;
        $body
    }};
}

mod buffer;
mod common;
mod denormals;
mod drop;
mod energy;
mod flow;
mod lanes;
pub(super) mod launch;
mod linear;
mod measure;
mod open;
mod paper;
mod phase;
mod picture;
pub(super) mod pointer;
mod prelude;
#[cfg_attr(not(all(test, debug_assertions)), path = "no_races.rs")]
pub(crate) mod races;
mod scalar;
mod team;
mod thin;
mod walls;

use std::ops::Range;

use buffer::Buffer;
pub(crate) use common::band::MOST_MIXED;
pub(crate) use common::lattice::lattice_density;
pub(super) use common::unsolved::UNSOLVED;
use launch::{Job, Twin};
pub(crate) use picture::paint;
use pointer::Slot;
use team::Team;

use super::call::Call;
use super::kernels::walls::FillHalo;
use super::registers::{self, Registers};
use super::signature::{Argument, Kernel, Over};
use super::{Backend, Field, Launch, Precision, Table};
use crate::Result;

pub(super) struct Cpu {
    precision: Precision,
    buffers: Vec<Buffer>,
    registers: Registers,
    slots: Vec<Slot>,
    team: Team,
}

impl Cpu {
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            buffers: Vec::new(),
            registers: [0.0; registers::COUNT],
            slots: Vec::new(),
            team: Team::default(),
        }
    }

    pub fn name() -> String {
        let threads = rayon::current_num_threads();
        format!("CPU, {threads} thread{}", if threads == 1 { "" } else { "s" })
    }

    fn reserve(&mut self, bytes: usize) -> Result<usize> {
        self.buffers.push(Buffer::new(bytes, self.buffers.len())?);
        Ok(self.buffers.len() - 1)
    }

    fn bytes(&mut self, field: Field, run: &Range<usize>) -> &mut [u8] {
        let [start, end] = [run.start, run.end].map(|entry| (field.offset + entry) * self.precision.bytes());
        &mut self.buffers[field.buffer].entries()[start..end]
    }

    /// As `shaders/entry/filling.wgsl` does.
    fn fill_halo(&mut self, call: &Call) {
        let (mut table, mut values) = (None, None);
        for argument in call.arguments {
            match *argument {
                Argument::Table(it) => table = Some(it),
                Argument::Write(it) => values = Some(it),
                _ => {}
            }
        }
        let Some((Table { words, reach }, values)) = table.zip(values) else { return };
        let len = 2 * call.launch.halo;
        let kernel =
            FillHalo { pairs: Table { words: Field { offset: words.len - len, len, ..words }, reach }, values };
        let launch = Launch { items: call.launch.halo, halo: 0, ..*call.launch };
        let (arguments, spans) = (kernel.arguments(), kernel.spans());
        let (signature, twins) = (<FillHalo>::SIGNATURE, <FillHalo>::ENTRIES);
        self.dispatch(&Call {
            signature,
            twins,
            launch: &launch,
            arguments: arguments.as_ref(),
            spans: spans.as_ref(),
        });
    }

    fn memory(&mut self, field: Field, entry_bytes: usize) -> Slot {
        let start = self.buffers[field.buffer].start();
        Slot::Memory(start.wrapping_add(field.offset * entry_bytes), field.len)
    }
}

impl Backend for Cpu {
    fn allocate(&mut self, len: usize) -> Result<usize> {
        self.reserve(len * self.precision.bytes())
    }

    fn allocate_table(&mut self, entries: &[u32]) -> Result<usize> {
        let buffer = self.reserve(size_of_val(entries))?;
        self.buffers[buffer].entries()[..entries.len()].copy_from_slice(entries);
        Ok(buffer)
    }

    fn write(&mut self, field: Field, start: usize, values: &[f64]) {
        let (buffer, range) =
            (&mut self.buffers[field.buffer], field.offset + start..field.offset + start + values.len());
        match self.precision {
            Precision::F32 => {
                buffer.entries::<f32>()[range].iter_mut().zip(values).for_each(|(to, &from)| *to = from as f32)
            }
            Precision::F64 => buffer.entries()[range].copy_from_slice(values),
        }
    }

    fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>> {
        let (buffer, range) = (&mut self.buffers[field.buffer], field.offset + range.start..field.offset + range.end);
        Ok(match self.precision {
            Precision::F32 => buffer.entries::<f32>()[range].iter().map(|&value| value.into()).collect(),
            Precision::F64 => buffer.entries()[range].to_vec(),
        })
    }

    fn pack(&mut self, field: Field, runs: &[Range<usize>], bytes: &mut Vec<u8>) -> Result<()> {
        runs.iter().for_each(|run| bytes.extend_from_slice(self.bytes(field, run)));
        Ok(())
    }

    fn unpack(&mut self, field: Field, runs: &[Range<usize>], mut bytes: &[u8]) {
        for run in runs {
            let entries = self.bytes(field, run);
            entries.copy_from_slice(&bytes[..entries.len()]);
            bytes = &bytes[entries.len()..];
        }
    }

    fn dispatch(&mut self, call: &Call) {
        let (signature, launch) = (call.signature, call.launch);
        if registers::skips(&self.registers, launch.gated) {
            return;
        }
        let bytes = self.precision.bytes();
        self.slots.clear();
        for (n, argument) in call.arguments.iter().enumerate() {
            // A checked build so finds a twin that uses more than its kernel declares.
            let declared = if cfg!(debug_assertions) { call.needed(n) } else { None };
            let cut = |field: Field| Field { len: declared.unwrap_or(field.len), ..field };
            let slot = match *argument {
                Argument::Read(field) | Argument::Write(field) => self.memory(cut(field), bytes),
                Argument::Table(table) => self.memory(cut(table.words), size_of::<u32>()),
                Argument::Fractions(fractions) => self.memory(cut(fractions.0), size_of::<u32>()),
                Argument::Real(value) => Slot::Reals([value; 3]),
                Argument::Reals(values) => Slot::Reals(values),
                Argument::PerFluid(pair) => Slot::Reals([pair.liquid, pair.ambient, 0.0]),
                Argument::Count(count) => Slot::Count(count),
            };
            self.slots.push(slot);
        }
        let written = call.arguments.iter().zip(&self.slots).filter_map(|pair| match pair {
            (Argument::Write(_), &Slot::Memory(start, len)) => Some(start.addr()..start.addr() + len * bytes),
            _ => None,
        });
        races::begin(signature.name, written, bytes);
        let tiles = launch.tiles.filter(|_| signature.over == Over::Cells).map(|tiles| self.memory(tiles, bytes));
        let job = Job::new(launch, &self.slots, tiles, &self.registers);
        let twin = call.twins[usize::from(self.precision == Precision::F64)];
        let results = job.run(signature, twin, &mut self.team);
        self.registers[launch.results..][..signature.results()].copy_from_slice(&results[..signature.results()]);
        if launch.halo > 0 {
            self.fill_halo(call);
        }
    }

    fn registers(&mut self) -> Result<Registers> {
        Ok(self.registers)
    }

    fn set_registers(&mut self, registers: &Registers) {
        self.registers = *registers;
    }

    fn is_synchronous(&self) -> bool {
        true
    }
}
