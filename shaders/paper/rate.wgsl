// Y = Δt (−u·∇C + ∇·(M∇φ)).

// In advective form: beside a solid, the split pressure leaves the velocity a trace of divergence.
fn inflow(i: u32, other: u32, f: u32, inwards: f32) -> f32 {
    let carried = 0.5 * inwards * velocity[f] * (phase[other] - phase[i]);
    return abs(aperture(f)) * (carried + params.mobility * (potential[other] - potential[i]));
}

fn at(i: u32) {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let s = stride(a);
        sum += inflow(i, i - s, face(a, i), 1.0) + inflow(i, i + s, face(a, i) + s, -1.0);
    }
    let size = abs(volume(i));
    change[i] = only(params.step * sum / max(size, 1e-6), size);
}
