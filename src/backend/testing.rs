//! What tests need of the backends: a GPU or a plain word that there is none, and faults to give it.

#[path = "../../tests/common/gpu.rs"]
mod gpu;

use std::sync::Arc;

pub(crate) use self::gpu::has_gpu;
pub(crate) use super::gpu::faults::Faults;
use super::{Adapter, Context, kernels};

/// The first adapter, with no self-test.
pub(crate) fn open_gpu() -> Arc<Context> {
    Adapter::find("0").unwrap().open().unwrap()
}

pub(crate) fn kernel_names() -> Vec<&'static str> {
    kernels::all().into_iter().map(|signature| signature.name).collect()
}
