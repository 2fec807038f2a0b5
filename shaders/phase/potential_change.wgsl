// δφ = φ(C + Y) − φ(C).

fn at(i: u32) {
    let c = phase[i];
    let y = change[i];
    var laplacian = 0.0;
    for (var a = 0u; a < DIM; a++) {
        laplacian += net(a, radius(i), change[i - stride(a)] - y, y - change[i + stride(a)]);
    }
    potential[i] = params.bulk * (energy_force(c + y) - energy_force(c)) - params.gradient * laplacian;
}
