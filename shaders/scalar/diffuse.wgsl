// Yⱼ = a Yⱼ₋₁ + b Yⱼ₋₂ + c source + d ∇·(A∇Yⱼ₋₁) / V: one Runge-Kutta-Legendre stage of ∂T/∂t = κ∇²T.

fn at(i: u32) {
    var inflow = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let s = stride(a);
        inflow -= net(a, radius(i), abs(aperture(f)) * (last[i] - last[i - s]), abs(aperture(f + s)) * (last[i + s] - last[i]));
    }
    let recurrence = params.last_weight * last[i] + params.older_weight * older[i] + params.source_weight * source[i];
    let size = abs(volume(i));
    older[i] = only(recurrence, volume(i)) + only(params.flux_weight * inflow / max(size, 1e-6), size);
}
