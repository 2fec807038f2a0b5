// source += ∇(Cφ) − C_face ∇φ − ∇p + ρg + f, and the flux of mass ρu + ½Δρ J.

// This form of φ∇C is the adjoint of the advection of C, so the two exchange energy without loss. A uniform φ is
// still balanced exactly by the pressure.

fn is_liquid(i: u32) -> bool {
    return phase[i] > 0.0;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let rho = 0.5 * (blend(params.densities, phase[low]) + blend(params.densities, phase[i]));
        var capillary = 0.5 * (potential[i] + potential[low]) * (phase[i] - phase[low]);
        var mass = rho * velocity[f];
        let c = 0.5 * (phase[i] + phase[low]);
        let well = 1.0 - c * c;
        if (min(well - TAIL, open) > 0.0) {
            let crossing = crossing_of(normal(i, a) / params.width);
            let above_mean = excess(crossing, phase[low], phase[i]);
            let rise = potential[i] - potential[low];
            let diffusive = params.mobility * well * well * rise + params.repair * misfit(crossing, phase[low], phase[i]);
            capillary -= above_mean * rise;
            mass += 0.5 * (params.densities.liquid - params.densities.ambient) * (velocity[f] * above_mean - open * diffusive);
        }
        let force = capillary - (pressure[i] - pressure[low]) + rho * params.gravity[a] + params.body_force[a];
        source[f] = only(select(source[f] + force, force / rho, params.from_rest != 0u), open);
        mass_flux[f] = mass;
    }
}
