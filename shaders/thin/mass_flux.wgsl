// source −= (C_face − C_mean) ∇φ, and the flux of mass ρu + ½Δρ J.

// That makes φ∇C the adjoint of the advection of C, so the two exchange energy without loss. A uniform φ is still
// balanced exactly by the pressure.

fn is_liquid(i: u32) -> bool {
    return phase[i] > 0.0;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let rho = 0.5 * (blend(params.densities, phase[low]) + blend(params.densities, phase[i]));
        var mass = rho * velocity[f];
        if (min(min(mixed(predicted[i]), mixed(predicted[low])), open) > 0.0) {
            let c = 0.5 * (phase[i] + phase[low]);
            let well = max(1.0 - c * c, 0.0);
            let crossing = crossing_of(normal(i, a) / params.width);
            let above_mean = excess(crossing, phase[low], phase[i]);
            let rise = phase[face(2u, i)] - phase[face(2u, low)];
            let diffusive = params.mobility * well * well * rise + params.repair * misfit(crossing, phase[low], phase[i]);
            source[f] -= select(only(above_mean * rise, aperture(f)), above_mean * rise / rho, params.from_rest != 0u);
            mass += 0.5 * (params.densities.liquid - params.densities.ambient) * (velocity[f] * above_mean - open * diffusive);
        }
        mass_flux[f] = mass;
    }
}
