// On the edge where the low faces of cell i along a and b meet. A kernel's `edge_viscosity` may give this.
fn mean_viscosity(i: u32, a: u32, b: u32) -> f32 {
    let below = i - stride(b);
    return 0.25 * (viscosity_at(i) + viscosity_at(i - stride(a)) + viscosity_at(below) + viscosity_at(below - stride(a)));
}

// ∇·(μ(∇u + ∇uᵀ)) on the low face of cell i along axis a, and the factor of that face's own velocity in it, negated.
fn viscous_force(i: u32, a: u32) -> vec2f {
    let sa = stride(a);
    let own = face(a, i);
    let u = velocity[own];
    let r = face_radius(a, i);
    let ahead = viscosity_at(i) * (1.0 + flare(a, r));
    let behind = viscosity_at(i - sa) * (1.0 - flare(a, r));
    var force = 2.0 * (ahead * (velocity[own + sa] - u) - behind * (u - velocity[own - sa]));
    var diagonal = 2.0 * (ahead + behind);
    if (ROUND && a == 0u) {
        // The hoop stress, −2μu/r².
        let hoop = (viscosity_at(i) + viscosity_at(i - sa)) / (r * r);
        force -= hoop * u;
        diagonal += hoop;
    }
    for (var b = 0u; b < DIM; b++) {
        if (b != a) {
            let sb = stride(b);
            let cross = face(b, i);
            let high = edge_viscosity(i + sb, a, b) * (1.0 + flare(b, r));
            let low = edge_viscosity(i, a, b) * (1.0 - flare(b, r));
            force += high * ((velocity[own + sb] - u) + (velocity[cross + sb] - velocity[cross + sb - sa]));
            force -= low * ((u - velocity[own - sb]) + (velocity[cross] - velocity[cross - sa]));
            diagonal += high + low;
        }
    }
    return vec2f(force, diagonal);
}
