// One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·τ = source, where τ is the viscous stress less its trace.

// The flow has no divergence, so the trace changes only the pressure. Without it the spectrum is a third to a half narrower.
const TRACE_SHARE: f32 = select(2.0 / 3.0, 1.0, DIM == 2u && !ROUND);

// The cell whose viscosity holds for the whole stencil, if one does.
var<private> plain_cell: u32;
var<private> is_plain: bool;

fn viscosity_at(i: u32) -> f32 {
    return mixture[face(1u, select(i, plain_cell, is_plain))];
}

fn edge_viscosity(i: u32, a: u32, b: u32) -> f32 {
    if (is_plain) {
        return viscosity_at(i);
    }
    if (params.is_smooth != 0u) {
        return mean_viscosity(i, a, b);
    }
    return mixture[face(1u + a + b, i)];
}

fn at(i: u32) {
    plain_cell = i;
    is_plain = params.is_smooth == 0u && (params.has_edges == 0u || band[i / TILE] == 0.0);
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let u = velocity[f];
        let rho = 0.5 * (mixture[i] + mixture[i - stride(a)]);
        var mass = params.inertia * rho;
        if (params.drag_unit > 0.0) {
            mass += params.drag_unit * drag(f) * 0.5 * (mixture[face(1u, i)] + mixture[face(1u, i - stride(a))]);
        }
        let viscous = viscous_force(i, a, TRACE_SHARE);
        let jacobi = (source[f] - mass * u + viscous.x) / max(params.reach * rho, mass + params.gain * viscous.y);
        older[f] = only(u + params.momentum * (u - older[f]) + params.weight * jacobi, aperture(f));
    }
}
