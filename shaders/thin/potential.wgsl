// φ = λ (−2SC (1 − C²) / (1 + S (1 − C²)) − ∇²C), with the isotropic Laplacian.

fn operand(i: u32) -> f32 {
    return phase[i];
}

fn at(i: u32) {
    potential[i] = only(params.gradient * (lattice_force(phase[i]) - isotropic_laplacian(i)), volume(i));
}
