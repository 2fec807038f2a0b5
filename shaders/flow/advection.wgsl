// Twice the mass flux along b, on the low side of the control volume around the low face of cell i along a.
fn carrying(i: u32, a: u32, b: u32, rho: f32) -> f32 {
    let f = face(b, i);
    let mass = mass_flux[f] + mass_flux[f - stride(a)];
    if (params.speed_limit > 0.0) {
        let most = 2.0 * params.speed_limit * rho;
        return clamp(mass, -most, most);
    }
    return rho * (velocity[f] + velocity[f - stride(a)]) + mass;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let rho = 0.5 * (density[i] + density[i - stride(a)]);
        var sum = 0.0;
        for (var b = 0u; b < DIM; b++) {
            let s = stride(b);
            sum += carrying(i + s, a, b, rho) * (velocity[f + s] - velocity[f]);
            sum += carrying(i, a, b, rho) * (velocity[f] - velocity[f - s]);
        }
        source[f] = only(source[f] - 0.25 * sum, aperture(f));
    }
}
