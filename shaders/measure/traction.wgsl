// τ·n on the sides of a solid, with τ = −(p − F) I − λ ∇C ∇C + μ (∇u + ∇uᵀ) and F = λ (ψ/ε² + ½|∇C|²).

// Along axis a, at the centre of cell i.
fn normal_stress(i: u32, a: u32) -> f32 {
    let c = phase[i];
    var squares = 0.0;
    var inflow = 0.0;
    for (var b = 0u; b < DIM; b++) {
        let below = c - phase[i - stride(b)];
        let above = phase[i + stride(b)] - c;
        squares += select(0.25 * (below * below + above * above), -0.5 * below * above, b == a);
        inflow += net(b, radius(i), velocity[face(b, i)], velocity[face(b, i) + stride(b)]);
    }
    let stretch = velocity[face(a, i) + stride(a)] - velocity[face(a, i)];
    var bulk = params.bulk * energy_density(c);
    if (params.lattice > 0.0) {
        bulk = params.gradient * lattice_density(c);
    }
    return viscosity_of(c) * (2.0 * stretch + params.trace * inflow) - pressure[i] + bulk + params.gradient * squares;
}

// On the edge where the low faces of cell i along a and b meet.
fn shear_stress(i: u32, a: u32, b: u32) -> f32 {
    let sa = stride(a);
    let sb = stride(b);
    let c = vec4f(phase[i], phase[i - sa], phase[i - sb], phase[i - sa - sb]);
    let viscosity = 0.25 * (viscosity_of(c.x) + viscosity_of(c.y) + viscosity_of(c.z) + viscosity_of(c.w));
    let shear = (velocity[face(a, i)] - velocity[face(a, i) - sb]) + (velocity[face(b, i)] - velocity[face(b, i) - sa]);
    return viscosity * shear - 0.25 * params.gradient * (c.x - c.y + c.z - c.w) * (c.x - c.z + c.y - c.w);
}

fn at(n: u32) {
    let a = sides[2u * n] / launch.grid.len;
    let i = sides[2u * n] % launch.grid.len;
    let b = sides[2u * n + 1u] / 2u;
    let side = sides[2u * n + 1u] % 2u;
    var stress: f32;
    if (a == b) {
        stress = normal_stress(i - (1u - side) * stride(a), a);
    } else {
        stress = shear_stress(i + side * stride(b), a, b);
    }
    let viscosity = 0.5 * (viscosity_of(phase[i]) + viscosity_of(phase[i - stride(a)]));
    tractions[n] = select(-stress, stress, side == 0u) + drags[n] * viscosity * velocity[face(a, i)];
}
