// r = −∇·(Au).

fn at(i: u32) {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        sum += abs(aperture(f)) * velocity[f] - abs(aperture(f + stride(a))) * velocity[f + stride(a)];
    }
    inflow[i] = sum;
}
