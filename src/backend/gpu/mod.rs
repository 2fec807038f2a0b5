//! The GPU backend: records dispatches, submits them in batches, and reads back only when asked.

mod adapter;
mod buffer;
mod context;
mod dispatch;
#[cfg(test)]
pub(super) mod faults;
mod pipelines;
mod report;
mod source;
mod stopwatch;
mod stream;
#[cfg(test)]
mod tests;
mod wait;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Instant;

pub(crate) use self::adapter::{Adapter, adapters};
use self::buffer::{STORAGE, buffer};
use self::context::lock;
pub(crate) use self::report::{AdapterKind, AdapterReport};
pub(crate) use context::Context;
use dispatch::{Binding, Gather};
use pipelines::Bound;
pub(crate) use pipelines::UNCHECKED;
use source::LaunchUniform;
pub(crate) use source::checksum as shader_checksum;
use stopwatch::Stopwatch;
use wgpu::BufferUsages;

use super::call::Call;
use super::registers::{self, Registers};
use super::{Backend, Field};
use crate::Result;

/// A larger buffer for reading back is not kept for the next read.
const MOST_STAGING_BYTES: u64 = 16 << 20;

const DROPPED_WORK: &str = "it dropped some of its work, as a driver does when memory is short or a task takes too \
                            long. Close other programs that use it, or use fewer cells or --backend cpu";

/// One slab's use of an adapter.
pub(crate) struct Gpu {
    pub context: Arc<Context>,
    /// Siblings share these, so that a [`Field`] means the same to each.
    buffers: Arc<Mutex<Vec<wgpu::Buffer>>>,
    uniforms: wgpu::Buffer,
    registers: wgpu::Buffer,
    partials: wgpu::Buffer,
    bound: HashMap<Binding, Bound>,
    staging: Option<wgpu::Buffer>,
    /// Made when a kernel is first timed.
    stopwatch: Option<Stopwatch>,
    /// How often the host has waited for it.
    pub waits: usize,
}

fn real(word: [u8; 4]) -> f64 {
    f32::from_ne_bytes(word).into()
}

impl Gpu {
    pub fn new(context: &Arc<Context>) -> Self {
        Self {
            context: context.clone(),
            buffers: Arc::default(),
            uniforms: lock(&context.stream).uniforms.clone(),
            registers: buffer(&context.device, 4 * registers::COUNT, STORAGE | BufferUsages::UNIFORM),
            partials: buffer(&context.device, 1 << 16, STORAGE),
            bound: HashMap::new(),
            staging: None,
            stopwatch: None,
            waits: 0,
        }
    }

    /// For another slab. Its kernels may take this one's fields, and all run in the order that they are called.
    pub fn sibling(&self) -> Self {
        Self { buffers: self.buffers.clone(), ..Self::new(&self.context) }
    }

    /// The same for siblings, and for no others in this process.
    pub(super) fn family(&self) -> usize {
        Arc::as_ptr(&self.buffers).addr()
    }

    /// Runs a reduction as slab `me` of `slabs` siblings, and leaves its part of the results in their field `parts`.
    pub(super) fn reduce_part(&mut self, call: &Call, parts: Field, me: usize, slabs: usize) {
        let launch = self.launch(call);
        self.gather(Gather::GroupsToSlabs(parts), &launch, [me, slabs]);
    }

    /// Ends it, once all have left their parts.
    pub(super) fn merge_parts(&mut self, call: &Call, parts: Field, slabs: usize) {
        let launch = LaunchUniform { groups: slabs as u32, ..LaunchUniform::new(call) };
        self.gather(Gather::SlabsToRegisters(parts), &launch, [call.launch.results, 1]);
    }

    fn buffer_of(&self, field: Field) -> wgpu::Buffer {
        lock(&self.buffers)[field.buffer].clone()
    }

    fn upload(&self, buffer: &wgpu::Buffer, start: usize, values: &[f64]) {
        let values: Vec<f32> = values.iter().map(|&value| value as f32).collect();
        let mut stream = lock(&self.context.stream);
        stream.write(buffer, 4 * start, bytemuck::cast_slice(&values));
        if values.len() > registers::COUNT {
            // Lets go of the staging copy.
            stream.submit(None, |_| ());
        }
    }

    /// The entries in `range`, which have `N` bytes each.
    fn download<const N: usize, T>(
        &mut self,
        from: &wgpu::Buffer,
        range: Range<usize>,
        decode: impl Fn([u8; N]) -> T,
    ) -> Result<Vec<T>> {
        let run = std::iter::once(N * range.start..N * range.end);
        self.with_bytes(from, run, |bytes| bytes.as_chunks().0.iter().copied().map(decode).collect())
    }

    /// Waits for all calls so far, makes sure that they ran, and hands these runs of a buffer's bytes to `take`.
    fn with_bytes<T>(
        &mut self,
        from: &wgpu::Buffer,
        runs: impl Iterator<Item = Range<usize>> + Clone,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let (context, len) = (&self.context, runs.clone().map(|run| run.len()).sum::<usize>());
        let size = len + size_of::<u32>();
        let kept = self.staging.take().filter(|staging| staging.size() >= size as u64);
        let staging = kept.unwrap_or_else(|| buffer(&context.device, size, BufferUsages::MAP_READ));
        let (submission, expected) = {
            let mut stream = lock(&context.stream);
            let counter = stream.counter.clone();
            let copy = |encoder: &mut wgpu::CommandEncoder| {
                let mut filled = 0;
                for (source, run) in runs.map(|run| (from, run)).chain([(&counter, 0..size_of::<u32>())]) {
                    encoder.copy_buffer_to_buffer(source, run.start as u64, &staging, filled, run.len() as u64);
                    filled += run.len() as u64;
                }
            };
            (stream.submit(None, copy), stream.expected)
        };
        context.check()?;
        let (sender, receiver) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..size as u64, move |result| drop(sender.send(result)));
        let waited = context.wait(submission);
        self.waits += 1;
        context.check().and(waited)?;
        receiver.recv().map_err(|error| context.error(error))?.map_err(|error| context.error(error))?;
        let bytes = staging.get_mapped_range(..size as u64).map_err(|error| context.error(error))?;
        if bytes[len..] != expected.to_ne_bytes() {
            return Err(context.error(DROPPED_WORK));
        }
        let taken = take(&bytes[..len]);
        drop(bytes);
        staging.unmap();
        self.staging = Some(staging).filter(|staging| staging.size() <= MOST_STAGING_BYTES);
        Ok(taken)
    }
}

impl Backend for Gpu {
    fn allocate(&mut self, len: usize) -> Result<usize> {
        let made = buffer(&self.context.device, 4 * len, STORAGE);
        self.context.check()?;
        let mut buffers = lock(&self.buffers);
        buffers.push(made);
        Ok(buffers.len() - 1)
    }

    fn allocate_table(&mut self, entries: &[u32]) -> Result<usize> {
        let number = self.allocate(entries.len())?;
        let made = lock(&self.buffers)[number].clone();
        lock(&self.context.stream).write(&made, 0, bytemuck::cast_slice(entries));
        Ok(number)
    }

    fn write(&mut self, field: Field, start: usize, values: &[f64]) {
        self.upload(&self.buffer_of(field), field.offset + start, values);
    }

    fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>> {
        self.download(&self.buffer_of(field), field.offset + range.start..field.offset + range.end, real)
    }

    fn pack(&mut self, field: Field, runs: &[Range<usize>], bytes: &mut Vec<u8>) -> Result<()> {
        let runs = runs.iter().map(|run| 4 * (field.offset + run.start)..4 * (field.offset + run.end));
        self.with_bytes(&self.buffer_of(field), runs, |packed| bytes.extend_from_slice(packed))
    }

    fn unpack(&mut self, field: Field, runs: &[Range<usize>], mut bytes: &[u8]) {
        let buffer = self.buffer_of(field);
        let mut stream = lock(&self.context.stream);
        for run in runs {
            stream.write(&buffer, 4 * (field.offset + run.start), &bytes[..4 * run.len()]);
            bytes = &bytes[4 * run.len()..];
        }
    }

    fn dispatch(&mut self, call: &Call) {
        let launch = self.launch(call);
        if call.signature.results() > 0 {
            self.gather(Gather::GroupsToRegisters, &launch, [call.launch.results, 1]);
        }
    }

    fn time(&mut self, call: &Call) -> Result<f64> {
        if !self.context.report.timestamps {
            self.registers()?;
            self.dispatch(call);
            let started = Instant::now();
            self.registers()?;
            return Ok(started.elapsed().as_secs_f64());
        }
        let stopwatch = self.stopwatch.take().unwrap_or_else(|| Stopwatch::new(&self.context.device));
        lock(&self.context.stream).hold();
        self.dispatch(call);
        let period = lock(&self.context.stream).submit_timed(&stopwatch);
        let ticks = self.download(&stopwatch.ticks, 0..2, u64::from_ne_bytes)?;
        self.stopwatch = Some(stopwatch);
        Ok(period * ticks[1].saturating_sub(ticks[0]) as f64)
    }

    fn registers(&mut self) -> Result<Registers> {
        let values = self.download(&self.registers.clone(), 0..registers::COUNT, real)?;
        Ok(std::array::from_fn(|n| values[n]))
    }

    fn set_registers(&mut self, registers: &Registers) {
        self.upload(&self.registers, 0, registers);
    }

    fn is_synchronous(&self) -> bool {
        false
    }

    fn as_gpu(&mut self) -> Option<&mut Gpu> {
        Some(self)
    }
}
