// source = ρ (a uⁿ + b u* − u*·∇u*) + φ∇C − ∇p + ρg + f: the known part of BDF2, with central advection.

// The capillary force sits on the same stencil as the pressure gradient, so that the two can balance exactly.
fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let rho = blend_between(params.densities, phase[low], phase[i]);
        let capillary = 0.5 * (potential[i] + potential[low]) * (phase[i] - phase[low]);
        let force = capillary - (pressure[i] - pressure[low]) + rho * params.gravity[a] + params.body_force[a];
        var advection = 0.0;
        for (var b = 0u; b < DIM; b++) {
            let s = stride(b);
            advection += dot(side_weights(i, a, b, 1.0), side_speeds(i + s, a, b)) * (guess[f + s] - guess[f]);
            advection += dot(side_weights(i, a, b, -1.0), side_speeds(i, a, b)) * (guess[f] - guess[f - s]);
        }
        let rate = params.weight * velocity[f] + params.guess_weight * guess[f] - 0.25 * advection;
        let known = select(UNSOLVED, rho * rate + force, aperture(f) > 0.0);
        source[f] = select(known, only(force / rho, abs(aperture(f))), params.from_rest != 0u);
    }
}
