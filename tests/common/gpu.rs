//! For the library's tests too.

use std::io::Write;

/// Whether GPU tests can run. With `CI=true` they must.
pub fn has_gpu() -> bool {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let backends = descriptor.backends;
    let found = !pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends)).is_empty();
    assert!(found || std::env::var("CI").as_deref() != Ok("true"), "no GPU adapter, and CI=true requires one");
    if !found {
        // Past the test harness, which would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or("a GPU test").to_owned();
        let _ =
            writeln!(std::io::stderr(), "SKIPPED {test}: no GPU adapter (mesa-vulkan-drivers gives a software one)");
    }
    found
}
