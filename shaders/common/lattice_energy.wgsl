// The bulk energy over λ whose derivative is `lattice_force`: (1 − C²) − ln(1 + S (1 − C²)) / S.
fn lattice_density(c: f32) -> f32 {
    let x = clamp(c, -1.0, 1.0);
    let well = 1.0 - x * x;
    let logarithm = 2.0 * atanh_core(params.lattice * well, params.lattice * well + 2.0);
    return well - logarithm / params.lattice + 2.0 * params.lattice * (c - x) * (c - x);
}
