// Ends a reduction: one group merges `launch.groups` parts of each result. No other shader writes the registers.

struct Params {
    // Result n goes to the entry `first + n * gap` of `outcome`.
    first: u32,
    gap: u32,
    // Whether `outcome` is the registers. Their uniform binding is then a stand-in.
    into_registers: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(3) var<storage, read_write> partials: array<f32>;
@group(0) @binding(4) var<storage, read_write> outcome: array<f32>;

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
    let lane = in_order(thread, GROUP);
    let by_outcome = skips(outcome[HALTED], outcome[RESIDUAL], max(outcome[TARGET], outcome[ENOUGH]));
    let skipped = select(is_skipped(id.z), by_outcome, params.into_registers != 0u);
    // The results may include the registers that were just read.
    storageBarrier();
    let parts = select(launch.groups, 0u, skipped);
    for (var n = 0u; n < launch.sums + launch.maxima; n++) {
        var value = 0.0;
        for (var part = lane; part < parts; part += GROUP) {
            value = merge(value, partials[n * launch.groups + part], n < launch.sums);
        }
        let merged = merge_group(value, lane, n < launch.sums);
        if (lane == 0u && !skipped) {
            outcome[params.first + n * params.gap] = merged;
        }
    }
}
