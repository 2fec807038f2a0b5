// One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·(μ(∇u + ∇uᵀ)) = source.

fn viscosity_at(i: u32) -> f32 {
    return viscosity[i];
}

fn edge_viscosity(i: u32, a: u32, b: u32) -> f32 {
    if (params.has_edges != 0u) {
        return viscosity[face(a + b, i)];
    }
    return mean_viscosity(i, a, b);
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let u = velocity[f];
        let rho = 0.5 * (density[i] + density[i - stride(a)]);
        var mass = params.inertia * rho;
        if (params.drag_unit > 0.0) {
            mass += params.drag_unit * drag(f) * 0.5 * (viscosity[i] + viscosity[i - stride(a)]);
        }
        let viscous = viscous_force(i, a);
        var diagonal = viscous.y;
        if (params.has_edges != 0u) {
            // With all weighted alike, the spectrum keeps its bound however far the edges exceed the centres.
            diagonal = (diagonal - viscosity[i] - viscosity[i - stride(a)]) * f32(DIM + 1u) / f32(DIM);
        }
        let jacobi = (source[f] - mass * u + viscous.x) / max(params.reach * rho, mass + params.gain * diagonal);
        older[f] = only(u + params.momentum * (u - older[f]) + params.weight * jacobi, aperture(f));
    }
}
