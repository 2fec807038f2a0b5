// μ = ½(1 + C) μ_liquid + ½(1 − C) μ_ambient, or the harmonic mean.

fn at(i: u32) {
    viscosity[i] = viscosity_of(phase[i]);
}
