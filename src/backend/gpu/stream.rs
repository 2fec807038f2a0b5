//! The one sequence of dispatches of an adapter, which goes to it in batches.
//!
//! Metal reports success for work that it has aborted. So each batch ends by adding its serial number to a counter on
//! the device, and every read compares that counter with the host's sum. The number travels with the batch's uploads,
//! and the counter with the data that is read, so a gap in any of the three shows.

use wgpu::BufferUsages;

use super::buffer::{STORAGE, buffer};
use super::pipelines::{Bound, Pipeline, UNIFORM_BYTES};
use super::source::{self, GROUPS_IN_ROW, LaunchUniform};
use super::stopwatch::Stopwatch;

const CALLS_IN_SUBMIT: usize = 2048;
/// A fifth of a second at an integrated GPU's 20 GB/s, well inside the two seconds that a desktop's watchdog allows.
const BYTES_IN_SUBMIT: f64 = 4e9;

struct Dispatch {
    bound: Bound,
    groups: usize,
}

pub(super) struct Stream {
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// Holds the `Launch` and the `Params` of each dispatch of a batch.
    pub uniforms: wgpu::Buffer,
    recorded: Vec<Dispatch>,
    arguments: Vec<u8>,
    /// The most that the recorded calls can move.
    bytes: f64,
    stamp: Bound,
    pub counter: wgpu::Buffer,
    serial: u32,
    /// What `counter` holds once every batch so far has run.
    pub expected: u32,
    #[cfg(test)]
    faults: super::faults::Faults,
}

impl Stream {
    pub fn new(device: &wgpu::Device, queue: wgpu::Queue) -> Self {
        let uniforms = buffer(device, 2 * UNIFORM_BYTES * (CALLS_IN_SUBMIT + 1), BufferUsages::UNIFORM);
        let counter = buffer(device, size_of::<u32>(), STORAGE);
        let pipeline = Pipeline::compile(device, "stamp", source::stamp(), &[true]);
        Self {
            stamp: pipeline.bind(device, &uniforms, None, vec![counter.as_entire_binding()]),
            device: device.clone(),
            queue,
            uniforms,
            recorded: Vec::new(),
            arguments: Vec::new(),
            bytes: 0.0,
            counter,
            serial: 0,
            expected: 0,
            #[cfg(test)]
            faults: super::faults::Faults::current(),
        }
    }

    /// Adds a dispatch that moves at most `bytes`, and submits the batch if that fills it.
    pub fn push(&mut self, bound: Bound, groups: usize, launch: &LaunchUniform, parameters: &[u32], bytes: f64) {
        self.record(bound, groups, launch, parameters);
        self.bytes += bytes;
        if self.recorded.len() >= CALLS_IN_SUBMIT || self.bytes >= BYTES_IN_SUBMIT {
            self.submit(None, |_| ());
        }
    }

    fn record(&mut self, bound: Bound, groups: usize, launch: &LaunchUniform, parameters: &[u32]) {
        for bytes in [bytemuck::bytes_of(launch), bytemuck::cast_slice(parameters)] {
            let start = self.arguments.len();
            self.arguments.extend_from_slice(bytes);
            self.arguments.resize(start + UNIFORM_BYTES, 0);
        }
        self.recorded.push(Dispatch { bound, groups });
    }

    /// Writes into a buffer, after all dispatches so far.
    pub fn write(&mut self, buffer: &wgpu::Buffer, offset: usize, bytes: &[u8]) {
        self.flush();
        self.queue.write_buffer(buffer, offset as u64, bytes);
    }

    fn flush(&mut self) {
        if !self.recorded.is_empty() {
            self.submit(None, |_| ());
        }
    }

    /// Starts a batch for [`Self::submit_timed`], which no amount of traffic ends sooner.
    pub fn hold(&mut self) {
        self.flush();
        self.bytes = f64::NEG_INFINITY;
    }

    /// Gives the seconds in one tick of the stopwatch.
    pub fn submit_timed(&mut self, stopwatch: &Stopwatch) -> f64 {
        self.submit(Some(stopwatch), |encoder| stopwatch.resolve(encoder));
        1e-9 * f64::from(self.queue.get_timestamp_period())
    }

    /// Sends the writes and the dispatches so far, then whatever `finish` adds.
    pub fn submit(
        &mut self,
        stopwatch: Option<&Stopwatch>,
        finish: impl FnOnce(&mut wgpu::CommandEncoder),
    ) -> Option<wgpu::SubmissionIndex> {
        self.serial = self.serial.checked_add(1).unwrap_or(1);
        self.expected = self.expected.wrapping_add(self.serial);
        self.record(self.stamp.clone(), 1, &bytemuck::Zeroable::zeroed(), &[self.serial]);
        #[cfg(test)]
        if self.faults.strike(&self.device) {
            self.recorded.clear();
        }
        self.queue.write_buffer(&self.uniforms, 0, &self.arguments);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let timestamp_writes = stopwatch.map(Stopwatch::writes);
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        for (n, Dispatch { bound, groups }) in self.recorded.drain(..).enumerate() {
            pass.set_pipeline(&bound.pipeline);
            pass.set_bind_group(0, &bound.group, &[2 * n, 2 * n + 1].map(|slot| (slot * UNIFORM_BYTES) as u32));
            pass.dispatch_workgroups(groups.min(GROUPS_IN_ROW) as u32, groups.div_ceil(GROUPS_IN_ROW) as u32, 1);
        }
        drop(pass);
        finish(&mut encoder);
        self.arguments.clear();
        self.bytes = 0.0;
        self.queue.submit([encoder.finish()])
    }
}
