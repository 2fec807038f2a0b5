// δφ = φ(C + Y) − φ(C).

fn at(i: u32) {
    let c = phase[i];
    let y = change[i];
    var laplacian = -2.0 * f32(DIM) * y;
    for (var a = 0u; a < DIM; a++) {
        laplacian += change[i + stride(a)] + change[i - stride(a)];
    }
    potential[i] = params.bulk * (energy_force(c + y) - energy_force(c)) - params.gradient * laplacian;
}
