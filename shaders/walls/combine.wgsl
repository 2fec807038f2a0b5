// q_target = constant + Σ w q_donor.

fn at(n: u32) {
    var sum = constants[n];
    for (var k = stencil_start(n); k < stencil_start(n + 1u); k++) {
        sum += weights[k] * values[stencil_donor(k)];
    }
    values[stencil_target(n)] = sum;
}
