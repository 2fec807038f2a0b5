// The integrals of ½(1 ± C) times 1, x and u; of ½|∇C|; of ½ρ|u|²; and of λ (ψ/ε² + ½|∇C|²).

// What the isotropic Laplacian takes off ½|∇C|²: a twelfth of the squared mixed differences, as a mean over the edges.
fn twist(i: u32) -> f32 {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        for (var b = 0u; b < a; b++) {
            for (var n = 0u; n < 4u; n++) {
                let corner = i + n % 2u * stride(a) + n / 2u * stride(b);
                let below = corner - stride(b);
                let mixed = (phase[corner] - phase[corner - stride(a)]) - (phase[below] - phase[below - stride(a)]);
                sum += mixed * mixed;
            }
        }
    }
    return sum / 48.0;
}

fn at(i: u32, here: vec3u) {
    if (any(here >= launch.grid.cells) || volume(i) == 0.0) {
        return;
    }
    let r = radius(i);
    let size = r * max(volume(i), 0.0);
    let position = grid_corner() + vec3f(here) + 0.5;
    let c = phase[i];
    let liquid = 0.5 + 0.5 * c;
    let ambient = 0.5 - 0.5 * c;
    var central = 0.0;
    var sided = 0.0;
    var kinetic = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let s = stride(a);
        let f = face(a, i);
        let below = c - phase[i - s];
        let above = phase[i + s] - c;
        central += 0.25 * (below + above) * (below + above);
        sided += 0.5 * net(a, r, below * below, -above * above);
        // Flows through faces, summed over all open cells, give the integral of the velocity exactly.
        let low = r * (1.0 - flare(a, r)) * abs(aperture(f)) * velocity[f];
        let high = r * (1.0 + flare(a, r)) * abs(aperture(f + s)) * velocity[f + s];
        kinetic += 0.25 * (only(low * velocity[f], aperture(f)) + only(high * velocity[f + s], aperture(f + s)));
        results.liquid_moment[a] = size * liquid * position[a];
        results.ambient_moment[a] = size * ambient * position[a];
        results.liquid_motion[a] = liquid * 0.5 * (low + high);
        results.ambient_motion[a] = ambient * 0.5 * (low + high);
        results.enclosed_motion[a] = clamp(0.5 + 0.5 * params.sharpness * c, 0.0, 1.0) * 0.5 * (low + high);
    }
    let fraction = clamp(liquid, 0.0, 1.0);
    results.liquid = size * liquid;
    results.ambient = size * ambient;
    results.interface_area = size * 0.5 * sqrt(central);
    results.kinetic_energy = (fraction * params.liquid_density + (1.0 - fraction) * params.ambient_density) * kinetic;
    var free = params.bulk * energy_density(c) + 0.5 * params.gradient * sided;
    if (params.lattice > 0.0) {
        free = params.gradient * (lattice_density(c) + 0.5 * sided - twist(i));
    }
    results.free_energy = size * free;
    results.squared_speed = only(squared_speed(i), size);
}
