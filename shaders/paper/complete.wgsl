// u* = u + δu + carry · ∇s, where δu comes from the Helmholtz solve and s is the last correction.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        next[f] = only(next[f] + velocity[f] + params.carry * (correction[i] - correction[i - stride(a)]), aperture(f));
    }
}
