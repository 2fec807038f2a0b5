var<private> results: Results;

// Leaves this group's part of each result in `partials`, for `gather.wgsl`.
fn reduce(group: u32, lane: u32) {
    var numbers = listed_results();
    for (var n = 0u; n < RESULTS; n++) {
        let merged = merge_group(numbers[n], lane, n < SUMS);
        if (lane == 0u) {
            partials[n * launch.groups + group] = merged;
        }
    }
}
