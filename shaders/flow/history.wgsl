// u* = uⁿ + r (uⁿ − uⁿ⁻¹), and source = ρ (a uⁿ + b uⁿ⁻¹): the known part of BDF2, with r = Δt / Δt_before.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let u = only(velocity[f], aperture(f));
        let old = only(old_velocity[f], aperture(f));
        guess[f] = u + params.ratio * (u - old);
        source[f] = 0.5 * (density[i] + density[i - stride(a)]) * (params.weight * u + params.old_weight * old);
    }
}
