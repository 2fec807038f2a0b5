// r = −∇·(Au), q = 0, and the first Jacobi step ω r / diag L. The solve is to bring |r|² down to
// tolerance² |r|² + noise² |Σ|Au||².

fn at(i: u32) {
    var inflow = 0.0;
    var size = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = abs(aperture(f)) * velocity[f];
        let high = abs(aperture(f + stride(a))) * velocity[f + stride(a)];
        inflow += net(a, radius(i), low, high);
        size += abs(low) + abs(high);
    }
    let r = only(radius(i) * inflow, inverse[i]);
    let rounding = only(params.noise * radius(i) * size, inverse[i]);
    residual[i] = r;
    solution[i] = 0.0;
    smoothed[i] = params.weight * inverse[i] * r;
    results.energy = only(radius(i) * radius(i) * size * size * inverse[i], inverse[i]);
    results.goal = params.tolerance * params.tolerance * r * r + rounding * rounding;
    results.residual = r * r;
}
