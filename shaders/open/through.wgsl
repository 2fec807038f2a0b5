// Σ A u, Σ A u ½(1 + C) and ∫ p dS over an open face.

fn at(n: u32) {
    let cell = stencil_target(n);
    let s = stride(params.axis);
    let f = face(params.axis, cell) + params.side * s;
    let open = abs(aperture(f)) * face_radius(params.axis, cell + params.side * s);
    let inflow = open * select(-velocity[f], velocity[f], params.side == 0u);
    let c = passing(cell, entering[n], inflow > 0.0);
    results.inflow = inflow;
    results.liquid_inflow = inflow * (0.5 + 0.5 * c);
    if (volume(cell) > 0.0) {
        let outer = select(cell + s, cell - s, params.side == 0u);
        let inner = 2u * cell - outer;
        var rise = pressure[outer] - pressure[cell];
        if (params.is_inlet != 0u) {
            rise = only(pressure[cell] - pressure[inner], volume(inner));
        }
        results.area = open;
        results.pressure = open * (pressure[cell] + 0.5 * rise);
        results.liquid = max(phase[cell], 0.0);
        results.ambient = max(-phase[cell], 0.0);
    }
}
