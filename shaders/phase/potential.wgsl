// φ = λ (ψ'(C)/ε² − ∇²C).

fn at(i: u32) {
    let c = phase[i];
    var laplacian = 0.0;
    for (var a = 0u; a < DIM; a++) {
        laplacian += net(a, radius(i), phase[i - stride(a)] - c, c - phase[i + stride(a)]);
    }
    potential[i] = only(params.bulk * energy_force(c) - params.gradient * laplacian, volume(i));
}
