// The entry point of a short list that also fills the halo of `FILLED`. One group does both, which saves a dispatch.

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
    if (is_skipped(id.z)) {
        return;
    }
    let lane = in_order(thread, GROUP);
    for (var n = lane; n < launch.count; n += GROUP) {
        at(n);
    }
    storageBarrier();
    let pairs = 2u * launch.count + 1u + stencil_start(launch.count);
    for (var n = lane; n < launch.halo; n += GROUP) {
        let source = table[pairs + 2u * n + 1u];
        let value = FILLED[source & 0x7fffffffu];
        FILLED[table[pairs + 2u * n]] = select(value, -value, source > 0x7fffffffu);
    }
}
