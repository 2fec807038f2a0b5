//! The adapter's own clock, for timing a pass.

use wgpu::BufferUsages;

pub(super) struct Stopwatch {
    queries: wgpu::QuerySet,
    /// Takes the ticks at the start and the end of the pass.
    pub ticks: wgpu::Buffer,
}

impl Stopwatch {
    pub fn new(device: &wgpu::Device) -> Self {
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        Self {
            queries: device.create_query_set(&descriptor),
            ticks: super::buffer::buffer(
                device,
                2 * size_of::<u64>(),
                BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            ),
        }
    }

    pub fn writes(&self) -> wgpu::ComputePassTimestampWrites<'_> {
        wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        }
    }

    pub fn resolve(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.resolve_query_set(&self.queries, 0..2, &self.ticks, 0);
    }
}
