// δφ = φ(C + Y) − φ(C).

fn operand(i: u32) -> f32 {
    return change[i];
}

fn at(i: u32) {
    let c = phase[i];
    potential[i] = params.gradient * (lattice_force(c + change[i]) - lattice_force(c) - isotropic_laplacian(i));
}
