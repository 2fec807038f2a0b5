// Every kernel's entry point. `invoke` and `reduce` come from the other files of this folder.

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
    let block = id.x + id.y * GROUPS_IN_ROW;
    if (block >= launch.groups || is_skipped(id.z)) {
        return;
    }
    let group = in_order(block, launch.groups);
    let lane = in_order(thread, GROUP);
    let n = group * GROUP + lane;
    if (n < launch.count) {
        invoke(launch.first + n);
    }
    reduce(group, lane);
}
