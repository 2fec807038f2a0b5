// Y = −Δt ∇·F / V.

// What crosses a face, in whole units of the last digit of C = ±1. The bulk then takes up exactly what its neighbours
// give, where smaller amounts would be rounded away on one side only.
fn transfer(f: u32) -> f32 {
    return round(params.step * flux[f] * 8388608.0) / 8388608.0;
}

fn at(i: u32) {
    var inflow = 0.0;
    for (var a = 0u; a < DIM; a++) {
        inflow += net(a, radius(i), transfer(face(a, i)), transfer(face(a, i) + stride(a)));
    }
    let size = abs(volume(i));
    change[i] = only(inflow / max(size, 1e-6), size);
}
