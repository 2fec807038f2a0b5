//! Compiled shaders, and the buffers that they are bound to.

use std::num::NonZeroU64;
use std::sync::atomic::{AtomicBool, Ordering};

use super::source::FIRST_STORAGE;

/// The room for one uniform struct: WebGPU's default alignment of dynamic offsets.
pub(super) const UNIFORM_BYTES: usize = 256;

/// Leaves out wgpu's checks of indices and loops, so that a bench can tell what they cost.
pub(crate) static UNCHECKED: AtomicBool = AtomicBool::new(false);

#[derive(Clone)]
pub(super) struct Pipeline {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
}

/// A pipeline with the buffers that it runs on.
#[derive(Clone)]
pub(super) struct Bound {
    pub pipeline: wgpu::ComputePipeline,
    pub group: wgpu::BindGroup,
}

pub(super) fn part(buffer: &wgpu::Buffer, offset: usize, size: usize) -> wgpu::BindingResource<'_> {
    wgpu::BindingResource::Buffer(wgpu::BufferBinding {
        buffer,
        offset: offset as u64,
        size: NonZeroU64::new(size as u64),
    })
}

impl Pipeline {
    pub fn compile(device: &wgpu::Device, name: &str, text: String, writable: &[bool]) -> Self {
        let uniforms = (0..FIRST_STORAGE).map(|n| (wgpu::BufferBindingType::Uniform, n < 2));
        let storage =
            writable.iter().map(|&writable| (wgpu::BufferBindingType::Storage { read_only: !writable }, false));
        let entries: Vec<_> = (0..)
            .zip(uniforms.chain(storage))
            .map(|(binding, (ty, has_dynamic_offset))| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None },
                count: None,
            })
            .collect();
        let label = Some(name);
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
        let source = wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Wgsl(text.into()) };
        let module = if UNCHECKED.load(Ordering::Relaxed) {
            // SAFETY: every loop of our shaders ends, and their indices are those that the twins use unchecked.
            unsafe { device.create_shader_module_trusted(source, wgpu::ShaderRuntimeChecks::unchecked()) }
        } else {
            device.create_shader_module(source)
        };
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[Some(&layout)],
                immediate_size: 0,
            })),
            module: &module,
            entry_point: Some("main"),
            // Every shader writes its workgroup memory before reading it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        });
        Self { pipeline, layout }
    }

    /// Without `registers`, their uniform binding gets a stand-in. A shader that writes them cannot have them there too.
    pub fn bind<'a>(
        &self,
        device: &wgpu::Device,
        uniforms: &'a wgpu::Buffer,
        registers: Option<&'a wgpu::Buffer>,
        storage: Vec<wgpu::BindingResource<'a>>,
    ) -> Bound {
        let uniform = part(uniforms, 0, UNIFORM_BYTES);
        let registers = registers.map_or(uniform.clone(), wgpu::Buffer::as_entire_binding);
        let resources = [uniform.clone(), uniform, registers].into_iter().chain(storage);
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &self.layout, entries: &entries };
        Bound { pipeline: self.pipeline.clone(), group: device.create_bind_group(&descriptor) }
    }
}
