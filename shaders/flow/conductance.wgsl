// k = A/ρ on each face: the coefficient of the pressure equation.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let open = abs(aperture(face(a, i)));
        conductance[face(a, i)] = only(face_radius(a, i) * open / (0.5 * (density[i] + density[i - stride(a)])), open);
    }
}
