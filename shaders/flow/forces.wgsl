// source += φ∇C − ∇p + ρg + f, and the flux of mass ½Δρ J = −½Δρ M ∇φ.

// The capillary force sits on the same stencil as the pressure gradient, so that the two can balance exactly.
fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let rho = 0.5 * (density[i] + density[low]);
        let capillary = 0.5 * (potential[i] + potential[low]) * (phase[i] - phase[low]);
        let force = capillary - (pressure[i] - pressure[low]) + rho * params.gravity[a] + params.body_force[a];
        source[f] = only(select(source[f] + force, force / rho, params.from_rest != 0u), open);

        let c = 0.5 * (phase[i] + phase[low]);
        let well = select(1.0, max(1.0 - c * c, 0.0), params.preserve_volume != 0u);
        let carried = -params.diffusion * open * well * well * (potential[i] - potential[low]);
        let limit = params.speed_limit * min(density[i], density[low]);
        mass_flux[f] = only(min(max(carried, -limit), limit), open);
    }
}
