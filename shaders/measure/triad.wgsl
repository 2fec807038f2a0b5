// a += b · c, to measure the bandwidth of the memory.

fn at(i: u32) {
    sums[i] += first[i] * second[i];
}
