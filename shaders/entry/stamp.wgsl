// Ends each submission, so that the host can tell that it ran.

struct Params {
    serial: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(3) var<storage, read_write> counter: array<u32>;

@compute @workgroup_size(1)
fn main() {
    counter[0] += params.serial;
}
