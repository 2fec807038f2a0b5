// u −= ∇q/ρ and p += weight · q, where q solves the pressure equation.

fn at(i: u32) {
    var touched = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let open = abs(aperture(f));
        var k = plain[i / TILE];
        if (k == 0.0) {
            k = conductance[f];
        }
        velocity[f] -= only(k / (face_radius(a, i) * open) * (solution[i] - solution[i - stride(a)]), open);
        touched = max(touched, max(aperture(f), aperture(f + stride(a))));
    }
    // No momentum equation feels the pressure of other cells, so there it would only pile up.
    pressure[i] += only(params.pressure_weight * solution[i], touched);
}
