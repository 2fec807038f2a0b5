//! Finding and choosing adapters.

use super::report::{AdapterKind, AdapterReport};
use crate::{Error, Result};

/// wgpu refuses a buffer that would pass this percentage of the memory that the system grants. Some drivers would
/// otherwise page to the host in silence, tens of times slower.
const MEMORY_BUDGET: u8 = 95;

/// One that is listed, and may yet fail to open.
pub(crate) struct Adapter {
    pub(super) handle: wgpu::Adapter,
    pub report: AdapterReport,
}

pub(super) fn instance_descriptor() -> wgpu::InstanceDescriptor {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.memory_budget_thresholds.for_resource_creation = Some(MEMORY_BUDGET);
    descriptor
}

/// Every adapter that can run compute shaders, the most capable kind first.
pub(crate) fn adapters() -> Vec<Adapter> {
    let descriptor = instance_descriptor();
    let backends = descriptor.backends;
    let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters
        .retain(|adapter| adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    adapters.into_iter().enumerate().map(|(index, handle)| Adapter { report: report(index, &handle), handle }).collect()
}

fn report(index: usize, adapter: &wgpu::Adapter) -> AdapterReport {
    let (info, limits) = (adapter.get_info(), adapter.limits());
    let report = AdapterReport {
        index,
        name: info.name,
        api: format!("{:?}", info.backend),
        driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        model: [info.vendor, info.device],
        kind: match info.device_type {
            wgpu::DeviceType::Cpu => AdapterKind::Software,
            wgpu::DeviceType::IntegratedGpu => AdapterKind::Integrated,
            _ => AdapterKind::Discrete,
        },
        timestamps: adapter.features().contains(wgpu::Features::TIMESTAMP_QUERY),
        max_binding_bytes: limits.max_storage_buffer_binding_size.min(limits.max_buffer_size),
        max_buffer_bytes: limits.max_buffer_size,
    };
    #[cfg(test)]
    let report = super::faults::Faults::current().disguise(report);
    report
}

impl Adapter {
    /// The one with this index, or with this text in its name.
    pub fn find(text: &str) -> Result<Self> {
        let all = adapters();
        if all.is_empty() {
            return Err(Error::Run(
                "no GPU adapter was found: install a Vulkan, Metal or DX12 driver, or use --backend cpu".into(),
            ));
        }
        let listing: Vec<String> = all.iter().map(|it| format!("{} ({})", it.report.index, it.report.name)).collect();
        let is_named = |adapter: &Self| match text.parse::<usize>() {
            Ok(index) => index == adapter.report.index,
            Err(_) => adapter.report.name.to_lowercase().contains(&text.to_lowercase()),
        };
        let unknown = || Error::Input(format!("no adapter matches --device {text}; there is {}", listing.join(", ")));
        all.into_iter().find(is_named).ok_or_else(unknown)
    }
}
