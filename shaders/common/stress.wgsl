// On the edge where the low faces of cell i along a and b meet. A kernel's `edge_viscosity` may give this.
fn mean_viscosity(i: u32, a: u32, b: u32) -> f32 {
    let below = i - stride(b);
    return 0.25 * (viscosity_at(i) + viscosity_at(i - stride(a)) + viscosity_at(below) + viscosity_at(below - stride(a)));
}

fn divergence(i: u32) -> f32 {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        sum -= net(a, radius(i), velocity[face(a, i)], velocity[face(a, i) + stride(a)]);
    }
    return sum;
}

// ∇·(μ(∇u + ∇uᵀ − c (∇·u) I)) on the low face of cell i along axis a, and the sum of the sizes of its factors.
fn viscous_force(i: u32, a: u32, c: f32) -> vec2f {
    let sa = stride(a);
    let own = face(a, i);
    let u = velocity[own];
    let r = face_radius(a, i);
    let cells = vec2f(viscosity_at(i), viscosity_at(i - sa));
    let ahead = cells.x * (1.0 + flare(a, r));
    let behind = cells.y * (1.0 - flare(a, r));
    var force = 2.0 * (ahead * (velocity[own + sa] - u) - behind * (u - velocity[own - sa]));
    if (c != 0.0) {
        force -= c * (cells.x * divergence(i) - cells.y * divergence(i - sa));
    }
    var size = (4.0 - 2.0 * c) * (ahead + behind);
    if (ROUND && a == 0u) {
        // The hoop stress, −2μu/r².
        let hoop = (cells.x + cells.y) / (r * r);
        force -= hoop * u;
        size += hoop;
    }
    for (var b = 0u; b < DIM; b++) {
        if (b != a) {
            let sb = stride(b);
            let cross = face(b, i);
            let high = edge_viscosity(i + sb, a, b) * (1.0 + flare(b, r));
            let low = edge_viscosity(i, a, b) * (1.0 - flare(b, r));
            force += high * ((velocity[own + sb] - u) + (velocity[cross + sb] - velocity[cross + sb - sa]));
            force -= low * ((u - velocity[own - sb]) + (velocity[cross] - velocity[cross - sa]));
            let crossed = abs(high - c * cells) + abs(low - c * cells);
            size += 2.0 * (high + low) + (crossed.x + crossed.y);
        }
    }
    return vec2f(force, size);
}
