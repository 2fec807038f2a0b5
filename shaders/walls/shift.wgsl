// q_target += sign · shift.

fn at(n: u32) {
    values[stencil_target(n)] += params.sign * shifts[n];
}
