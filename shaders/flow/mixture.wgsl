// ρ = ½(1 + C) ρ_liquid + ½(1 − C) ρ_ambient, and μ likewise or by the harmonic mean.

fn at(i: u32) {
    density[i] = blend(params.densities, phase[i]);
    viscosity[i] = viscosity_of(phase[i]);
}
