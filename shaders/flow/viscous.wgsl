// One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·τ = source, where τ is the viscous stress less its trace.

// The flow has no divergence, so the trace changes only the pressure. Without it the spectrum is a third to a half narrower.
const TRACE_SHARE: f32 = select(2.0 / 3.0, 1.0, DIM == 2u && !ROUND);

// Whether the viscosity of the invocation's own cell holds for the whole stencil.
var<private> is_uniform: bool;
var<private> own_viscosity: f32;

// At the centre of cell i, or for an n above 0 on one of its edges.
fn stored_viscosity(n: u32, i: u32) -> f32 {
    if (is_uniform) {
        return own_viscosity;
    }
    return viscosity[face(n, i)];
}

fn viscosity_at(i: u32) -> f32 {
    return stored_viscosity(0u, i);
}

fn edge_viscosity(i: u32, a: u32, b: u32) -> f32 {
    if (params.is_smooth != 0u) {
        return mean_viscosity(i, a, b);
    }
    return stored_viscosity(a + b, i);
}

fn at(i: u32) {
    is_uniform = params.is_smooth == 0u && (params.has_edges == 0u || band[i / TILE] == 0.0);
    own_viscosity = pure(params.viscosities, phase[i]);
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let u = velocity[f];
        let rho = blend_between(params.densities, phase[i - stride(a)], phase[i]);
        var mass = params.inertia * rho;
        if (params.drag_unit > 0.0) {
            mass += params.drag_unit * drag(f) * 0.5 * (viscosity_at(i) + viscosity_at(i - stride(a)));
        }
        let viscous = viscous_force(i, a, TRACE_SHARE);
        let jacobi = (source[f] - mass * u + viscous.x) / max(params.reach * rho, mass + params.gain * viscous.y);
        older[f] = if_solved(u + params.momentum * (u - older[f]) + params.weight * jacobi, source[f]);
    }
}
