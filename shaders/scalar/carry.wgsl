// δT = kept · δT − Δt ∇·(A u (T_upwind − T)) / V.

// What the flow carries through the low face of cell i, counted from `level`.
fn carried(a: u32, i: u32, level: f32) -> f32 {
    let f = face(a, i);
    let s = stride(a);
    let flow = abs(aperture(f)) * velocity[f];
    return flow * (select(values[i] - 0.5 * slopes[f], values[i - s] + 0.5 * slopes[f - s], flow > 0.0) - level);
}

fn at(i: u32) {
    let level = values[i];
    var inflow = 0.0;
    for (var a = 0u; a < DIM; a++) {
        inflow += net(a, radius(i), carried(a, i, level), carried(a, i + stride(a), level));
    }
    let size = abs(volume(i));
    change[i] = only(params.kept * change[i], volume(i)) + only(params.step * inflow / max(size, 1e-6), size);
}
