// δT += weight · (constant + Σ w T_donor): the flux from a piece of wall.

fn at(n: u32) {
    var sum = constants[n];
    for (var k = stencil_start(n); k < stencil_start(n + 1u); k++) {
        sum += weights[k] * values[stencil_donor(k)];
    }
    change[stencil_target(n)] += params.flux_weight * sum;
}
