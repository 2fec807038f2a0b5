// A u at mid-step, and C* = Cⁿ + r (Cⁿ − Cⁿ⁻¹), with r = Δt / Δt_before.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        flow[f] = abs(aperture(f)) * (velocity[f] + 0.5 * params.ratio * (velocity[f] - old_velocity[f]));
    }
    change[i] = phase[i] + params.ratio * change[i];
}
