// u += weight · rise / ρ over the half cell behind a pressure face.

fn at(n: u32) {
    let f = stencil_target(n);
    let open = abs(aperture(f));
    velocity[f] += only(params.weight * rises[n] * conductance[f] / open, open);
}
