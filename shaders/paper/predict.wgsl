// u* = u + Δt (a + ½r (a − a_before)) − Δt ∇p/ρ, with a = −u·∇u + (∇·(μ(∇u + ∇uᵀ)) + φ∇C + f)/ρ + g.

fn viscosity_at(i: u32) -> f32 {
    return viscosity_of(phase[i]);
}

fn edge_viscosity(i: u32, a: u32, b: u32) -> f32 {
    return mean_viscosity(i, a, b);
}

// ∇φ, or 0 beside a solid. φ = 0 marks a solid here, since the halo has no apertures.
fn potential_rise(i: u32, b: u32) -> f32 {
    return only(potential[i] - potential[i - stride(b)], min(abs(potential[i]), abs(potential[i - stride(b)])));
}

// Twice the speed along b that carries momentum, on the low side of the control volume of face (a, i).
// Along a, the mass flux is that of the `own` face, since the next one's may lie past the halo.
fn carrying(i: u32, own: u32, a: u32, b: u32, rho: f32) -> f32 {
    let f = face(b, i);
    var speed = velocity[f] + velocity[f - stride(a)];
    if (params.is_explicit == 0u) {
        let rise = potential_rise(select(i, own, a == b), b) + potential_rise(select(i - stride(a), own, a == b), b);
        speed -= clamp(params.diffusion * rise / rho, -2.0 * params.speed_limit, 2.0 * params.speed_limit);
    }
    return speed;
}

fn at(i: u32) {
    let whole = f32(params.is_explicit);
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let u = velocity[f];
        let rho = 0.5 * (blend(params.densities, phase[i]) + blend(params.densities, phase[low]));
        var advection = 0.0;
        for (var b = 0u; b < DIM; b++) {
            let s = stride(b);
            advection += carrying(i + s, i, a, b, rho) * (velocity[f + s] - u);
            advection += carrying(i, i, a, b, rho) * (u - velocity[f - s]);
        }
        let capillary = 0.5 * (potential[i] + potential[low]) * (phase[i] - phase[low]);
        let viscous = viscous_force(i, a, 0.0).x / rho;
        let now = (capillary + params.body_force[a]) / rho + params.gravity[a] - 0.25 * advection + whole * viscous;
        let mean = now + 0.5 * params.ratio * (now - rate[f]) + (1.0 - whole) * viscous;
        rate[f] = only(now, aperture(f));
        next[f] = only(whole * u + params.step * mean + params.pushed * push(i, a, rho, whole), aperture(f));
    }
}
