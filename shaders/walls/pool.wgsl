// Y_real += Σ w Y_linked, or q_linked = Σ w q_real.

fn at(n: u32) {
    let cell = stencil_target(n);
    if (running[cell / TILE] == 0.0) {
        return;
    }
    var sum = only(values[cell], f32(params.kept));
    for (var k = stencil_start(n); k < stencil_start(n + 1u); k++) {
        let linked = stencil_donor(k);
        sum += only(weights[k] * values[linked], running[linked / TILE]);
    }
    values[cell] = sum;
}
