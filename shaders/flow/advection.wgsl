// source −= (ρu + ½Δρ J)·∇u, by central differences.

// Twice the mass flux along b, on the low side of the control volume around the low face of cell i along a. Then the
// size of the part of it that is taken upwind.
fn carrying(i: u32, a: u32, b: u32, rho: f32, weights: vec2f) -> vec2f {
    let f = face(b, i);
    let mass = weights.x * mass_flux[f] + weights.y * mass_flux[f - stride(a)];
    let speed = weights.x * velocity[f] + weights.y * velocity[f - stride(a)];
    if (params.speed_limit == 0.0) {
        return vec2f(rho * speed + mass, 0.0);
    }
    var beside = density[i - stride(a)];
    if (a != b) {
        let below = i - stride(b);
        beside = 0.25 * ((density[i] + beside) + (density[below] + density[below - stride(a)]));
    }
    // Beside a gas, the diffusive part of the flux can exceed the mass in the cell. Central differences of it would be
    // unstable, so that part is taken upwind.
    let most = 2.0 * params.speed_limit * rho;
    return vec2f(clamp(mass, -most, most), min(abs(mass - beside * speed), 0.5 * most));
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let rho = 0.5 * (density[i] + density[i - stride(a)]);
        var sum = 0.0;
        for (var b = 0u; b < DIM; b++) {
            let s = stride(b);
            // Of the two faces that make up a side.
            let weights = 1.0 + vec2f(1.0, -1.0) * flare(a, face_radius(a, i));
            let high = carrying(i + s, a, b, rho, weights + flare(b, face_radius(a, i)));
            let low = carrying(i, a, b, rho, weights - flare(b, face_radius(a, i)));
            sum += (high.x - high.y) * (velocity[f + s] - velocity[f]) + (low.x + low.y) * (velocity[f] - velocity[f - s]);
        }
        source[f] = only(source[f] - 0.25 * sum, aperture(f));
    }
}
