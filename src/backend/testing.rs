//! What tests need of the backends: a GPU or a plain word that there is none, and faults to give it.

use std::io::Write;
use std::sync::Arc;

pub(crate) use super::gpu::faults::Faults;
use super::{Adapter, Context, adapters, kernels};

/// Whether GPU tests can run. With `CI=true` they must.
pub(crate) fn has_gpu() -> bool {
    let found = !adapters().is_empty();
    assert!(found || std::env::var("CI").as_deref() != Ok("true"), "no GPU adapter, and CI=true requires one");
    if !found {
        // Past the test harness, which would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or("a GPU test").to_owned();
        writeln!(std::io::stderr(), "SKIPPED {test}: no GPU adapter (mesa-vulkan-drivers gives a software one)")
            .unwrap();
    }
    found
}

/// The first adapter, with no self-test.
pub(crate) fn open_gpu() -> Arc<Context> {
    Adapter::find("0").unwrap().open().unwrap()
}

pub(crate) fn kernel_names() -> Vec<&'static str> {
    kernels::all().into_iter().map(|signature| signature.name).collect()
}
