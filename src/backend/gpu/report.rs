//! What is known of an adapter before it is opened.

/// Where an adapter's buffers lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AdapterKind {
    /// In memory of its own.
    Discrete,
    /// In the host's memory, as on a laptop or an Apple chip.
    Integrated,
    /// A driver that runs the shaders on the CPU.
    Software,
}

#[derive(Clone)]
pub(crate) struct AdapterReport {
    pub index: usize,
    pub name: String,
    pub api: String,
    pub driver: String,
    /// The PCI numbers of its vendor and its model.
    pub model: [u32; 2],
    pub kind: AdapterKind,
    /// Whether it can time a pass by its own clock.
    pub timestamps: bool,
    pub max_binding_bytes: u64,
    pub max_buffer_bytes: u64,
}

impl AdapterReport {
    pub fn is_software(&self) -> bool {
        self.kind == AdapterKind::Software
    }
}
