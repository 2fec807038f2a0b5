// source −= (m − ρu)·∇u in the band, where m is the whole flux of mass.

fn density(i: u32) -> f32 {
    return blend(params.densities, phase[i]);
}

// Only the band's cells are sure to have a flux of mass on their low faces.
fn stored(i: u32, b: u32, otherwise: f32) -> f32 {
    return select(otherwise, mass_flux[face(b, i)], min(mixed(predicted[i]), abs(predicted[i])) > 0.0);
}

// Twice that excess along b, on the low side of the control volume around the low face of cell i along a. Then the
// size of the part that is taken upwind.
fn carrying(i: u32, a: u32, b: u32, rho: f32, weights: vec2f) -> vec2f {
    let j = i - stride(a);
    if (params.speed_limit == 0.0) {
        return vec2f(dot(weights, vec2f(stored(i, b, 0.0), stored(j, b, 0.0))), 0.0);
    }
    var beside = density(j);
    if (a != b) {
        beside = 0.25 * ((density(i) + beside) + (density(i - stride(b)) + density(j - stride(b))));
    }
    let speeds = side_speeds(i, a, b);
    let mass = dot(weights, vec2f(stored(i, b, beside * speeds.x), stored(j, b, beside * speeds.y)));
    let speed = dot(weights, speeds);
    // Beside a gas, the diffusive part of the flux can exceed the mass in the cell. Central differences of it would be
    // unstable, so that part is taken upwind.
    let most = 2.0 * params.speed_limit * rho;
    return vec2f(clamp(mass, -most, most) - rho * speed, min(abs(mass - beside * speed), 0.5 * most));
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        if (min(min(mixed(predicted[i]), mixed(predicted[i - stride(a)])), aperture(f)) <= 0.0) {
            continue;
        }
        let rho = 0.5 * (density(i) + density(i - stride(a)));
        var sum = 0.0;
        for (var b = 0u; b < DIM; b++) {
            let s = stride(b);
            let high = carrying(i + s, a, b, rho, side_weights(i, a, b, 1.0));
            let low = carrying(i, a, b, rho, side_weights(i, a, b, -1.0));
            sum += (high.x - high.y) * (guess[f + s] - guess[f]) + (low.x + low.y) * (guess[f] - guess[f - s]);
        }
        source[f] -= 0.25 * sum;
    }
}
