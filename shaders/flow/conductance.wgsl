// k = A/ρ on each face: the coefficient of the pressure equation.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let open = abs(aperture(face(a, i)));
        let rho = blend_between(params.densities, params.sharpness * phase[i - stride(a)], params.sharpness * phase[i]);
        conductance[face(a, i)] = only(face_radius(a, i) * open / rho, open);
    }
}
