// u* = uⁿ + r (uⁿ − uⁿ⁻¹), with r = Δt / Δt_before.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        var old: f32;
        if (params.in_place != 0u) {
            old = guess[f];
        } else {
            old = old_velocity[f];
        }
        guess[f] = only(velocity[f] + params.ratio * (velocity[f] - old), aperture(f));
    }
}
