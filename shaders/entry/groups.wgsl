// The entry point of a kernel whose invocations work together. All of a group's call `in_group`, so it may use barriers.

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
    let block = id.x + id.y * GROUPS_IN_ROW;
    if (block < launch.groups && !is_skipped(id.z)) {
        in_group(in_order(block, launch.groups), in_order(thread, GROUP));
    }
}
