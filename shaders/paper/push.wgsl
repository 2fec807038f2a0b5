// u* += (1 − ρ₀/ρ) carry · ∇s − Δt ∇p/ρ, where ρ₀ is the smaller density.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let rho = 0.5 * (blend(params.densities, phase[i]) + blend(params.densities, phase[i - stride(a)]));
        next[face(a, i)] += only(push(i, a, rho, 1.0), abs(aperture(face(a, i))));
    }
}
