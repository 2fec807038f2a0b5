// source −= ρ u |u| where u points into the box.

fn at(n: u32) {
    let cell = stencil_target(n);
    let f = face(params.axis, cell) + params.side * stride(params.axis);
    let inwards = max(select(-velocity[f], velocity[f], params.side == 0u), 0.0);
    source[f] -= only(blend(params.densities, phase[cell]) * inwards * velocity[f], aperture(f));
}
