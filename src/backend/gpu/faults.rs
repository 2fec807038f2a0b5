//! Makes the software adapter behave as real ones can, for tests.

use std::cell::RefCell;
use std::sync::Arc;

use super::report::{AdapterKind, AdapterReport};
use super::source::Dialect;

/// Asked at each submission.
type Trigger = Arc<dyn Fn() -> bool + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Faults {
    pub poses_as: Option<AdapterKind>,
    /// Another driver's name, which no self-test has met.
    pub driver: Option<String>,
    pub fails_to_open: bool,
    /// The bytes that it has free.
    pub memory: Option<usize>,
    pub loses_device: Option<Trigger>,
    /// A submission does nothing, and reports success.
    pub drops_work: Option<Trigger>,
    /// This kernel does nothing, as if it were miscompiled.
    pub spoilt_kernel: Option<&'static str>,
    /// Lanes and groups are counted from the far end.
    pub runs_backwards: bool,
}

thread_local! {
    static CURRENT: RefCell<Faults> = RefCell::default();
}

impl Faults {
    /// The adapters that this thread opens in `work` have these faults.
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        CURRENT.set(self);
        let outcome = work();
        CURRENT.take();
        outcome
    }

    pub(super) fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    pub(super) fn disguise(self, report: AdapterReport) -> AdapterReport {
        AdapterReport {
            kind: self.poses_as.unwrap_or(report.kind),
            driver: self.driver.unwrap_or(report.driver),
            ..report
        }
    }

    pub(super) fn bend(&self, dialect: Dialect, limits: wgpu::Limits) -> (Dialect, wgpu::Limits) {
        let max_bind_groups = if self.fails_to_open { u32::MAX } else { limits.max_bind_groups };
        (Dialect { runs_backwards: self.runs_backwards, ..dialect }, wgpu::Limits { max_bind_groups, ..limits })
    }

    /// Whether the submission at hand is to be dropped.
    pub(super) fn strike(&self, device: &wgpu::Device) -> bool {
        let is_due = |trigger: &Option<Trigger>| trigger.as_ref().is_some_and(|is_due| is_due());
        if is_due(&self.loses_device) {
            device.destroy();
        }
        is_due(&self.drops_work)
    }
}
