//! A long run takes no more memory than a short one.

use std::process::Stdio;

use wait4::Wait4;

use crate::common::gpu::has_gpu;
use crate::workspace;

/// With rows, field files and checkpoints all the way.
fn assert_flat(backend: &str, [few, many]: [u64; 2]) {
    let work = workspace();
    let peak = |steps: u64| {
        let output = "output={series=10,fields=500,frames=false,checkpoint=0.5}";
        let words = format!("drop.toml --backend {backend} time.steps={steps} {output} --out a --overwrite");
        let usage = work.command(&words).stderr(Stdio::null()).spawn().unwrap().wait4().unwrap();
        assert!(usage.status.success());
        usage.rusage.maxrss
    };
    // The first run of all also fills the driver's cache of shaders.
    let [_, short, long] = [1, few, many].map(peak);
    println!("{short} bytes after {few} steps, and {long} after {many}");
    assert!(long < short + short / 20 + (1 << 20), "{short} bytes grew to {long}");
}

#[test]
#[ignore = "takes 15 s"]
fn memory_is_flat_over_100_000_steps_on_the_cpu() {
    assert_flat("cpu", [3000, 100_000]);
}

#[test]
#[ignore = "takes minutes on a software adapter"]
fn memory_is_flat_over_3000_steps_on_the_gpu() {
    if has_gpu() {
        assert_flat("gpu", [300, 3000]);
    }
}
