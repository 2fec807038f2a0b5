// A u at mid-step.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        flow[f] = abs(aperture(f)) * (velocity[f] + 0.5 * params.ratio * (velocity[f] - old_velocity[f]));
    }
}
