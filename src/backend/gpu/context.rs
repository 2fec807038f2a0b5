//! An open adapter: what all slabs on it share, and its errors.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use wgpu::Features;

use super::adapter::Adapter;
use super::buffer::{STORAGE, buffer};
use super::pipelines::Pipeline;
use super::report::AdapterReport;
use super::source::{Dialect, Variant};
use super::stream::Stream;
use super::wait;
use crate::{Error, Result};

/// The size of the buffers with which free memory is sounded.
const PROBE_BYTES: usize = 64 << 20;

pub(crate) struct Context {
    pub report: AdapterReport,
    pub(super) device: wgpu::Device,
    pub(super) dialect: Dialect,
    pub(super) compiled: Mutex<HashMap<Variant, Pipeline>>,
    pub(super) stream: Mutex<Stream>,
    /// The first error that wgpu reported, and the loss of the device, which explains any other.
    failure: Arc<OnceLock<String>>,
    loss: Arc<OnceLock<String>>,
    #[cfg(test)]
    pub(super) faults: super::faults::Faults,
}

/// A slab that panics drops out, and the others report that.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Adapter {
    pub fn open(self) -> Result<Arc<Context>> {
        let Self { handle, report } = self;
        let required_limits = wgpu::Limits {
            max_storage_buffer_binding_size: report.max_binding_bytes,
            max_buffer_size: report.max_buffer_bytes,
            ..Default::default()
        };
        let dialect = Dialect::of(handle.get_info().backend);
        let mut required_features = handle.features() & Features::TIMESTAMP_QUERY;
        required_features.set(Features::MEMORY_DECORATION_COHERENT, dialect.marks_coherent);
        #[cfg(test)]
        let faults = super::faults::Faults::current();
        #[cfg(test)]
        let (dialect, required_limits) = faults.bend(dialect, required_limits);

        let descriptor = wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(handle.request_device(&descriptor))
            .map_err(|error| Error::Run(format!("cannot open the GPU ({}): {error}", report.name)))?;
        let (failure, loss) = (Arc::new(OnceLock::new()), Arc::new(OnceLock::new()));
        let (on_error, on_loss) = (failure.clone(), loss.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "it is out of memory; use fewer cells or --backend cpu".to_owned(),
                other => other.to_string(),
            });
        }));
        device.set_device_lost_callback(move |_, reason| {
            let reason = if reason.is_empty() { reason } else { format!(" ({reason})") };
            on_loss.get_or_init(|| format!("the device was lost{reason}. If that happens again, use --backend cpu"));
        });
        let stream = Stream::new(&device, queue);
        let context = Context {
            report,
            device,
            dialect,
            compiled: Mutex::default(),
            stream: Mutex::new(stream),
            failure,
            loss,
            #[cfg(test)]
            faults,
        };
        context.check().map(|()| Arc::new(context))
    }
}

impl Context {
    /// Fails once anything has gone wrong on the device.
    pub(super) fn check(&self) -> Result<()> {
        if self.failure.get().is_some() {
            // A loss makes every resource invalid at once, but may be reported only at the next poll.
            let _ = self.wait(None);
        }
        self.loss.get().or(self.failure.get()).map_or(Ok(()), |cause| Err(self.error(cause)))
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::Run(format!("the GPU ({}) failed: {cause}", self.report.name))
    }

    /// Until this submission has run, or all of them.
    pub(super) fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let waited = wait::guarded(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }));
        waited.map(drop).map_err(|error| self.error(error))
    }

    /// How many of `wanted` bytes the device can give now. wgpu does not tell, so it takes them and hands them back.
    pub fn room(&self, wanted: usize) -> usize {
        #[cfg(test)]
        let wanted = wanted.min(self.faults.memory.unwrap_or(usize::MAX));
        let (mut held, mut found) = (Vec::new(), 0);
        while found < wanted {
            let bytes = PROBE_BYTES.min(wanted - found);
            let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
            held.push(buffer(&self.device, bytes.next_multiple_of(4), STORAGE));
            if pollster::block_on(scope.pop()).is_some() {
                break;
            }
            found += bytes;
        }
        drop(held);
        // Any failure here is still there at the first allocation.
        let _ = self.wait(None);
        found
    }
}
