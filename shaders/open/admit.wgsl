// F = A u C_upstream through an open face, with u at mid-step.

fn at(n: u32) {
    let cell = stencil_target(n);
    let f = face(params.axis, cell) + params.side * stride(params.axis);
    let flow = abs(aperture(f)) * (velocity[f] + 0.5 * params.ratio * (velocity[f] - old_velocity[f]));
    flux[f] = flow * passing(cell, entering[n], (flow > 0.0) == (params.side == 0u));
    drift[f] = LEFT_OUT;
}
