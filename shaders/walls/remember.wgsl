// Keeps C and u·∇C on the wall for the next step's friction, and gives Young's stress over the viscosity, L ∇C/μ.

fn donor_phase(i: u32) -> f32 {
    return phase[i];
}

fn at(n: u32) {
    let wall = probe_in_distance(n);
    let state = wall_state(n, wall);
    let c = select(state.value, wall.near, params.elapsed == 0.0);
    // Gradients are sampled at the probe. The profile carries them to the wall.
    let to_wall = clamp((profile_slope(c) + 0.01) / (profile_slope(wall.near) + 0.01), 0.3, 3.0);
    var drift = 0.0;
    var square = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let along = to_wall * slopes[DIM * n + a];
        drift += velocities[DIM * n + a] * along;
        square += along * along;
    }
    let viscosity = viscosity_of(c);
    let stress = params.gradient * state.imbalance / viscosity;
    let limit = params.speed_limit / max(wall.slip * sqrt(square), 1e-12);
    for (var a = 0u; a < DIM; a++) {
        slopes[DIM * n + a] *= to_wall * clamp(stress, -limit, limit);
    }
    memory[MEMORY * n] = c;
    memory[MEMORY * n + 1u] = drift;
    // The slip that L itself drives also moves the line. Taken in here, it is implicit.
    let friction = wall.friction * params.thickness;
    memory[MEMORY * n + 2u] = friction / (1.0 + friction * wall.slip * square / viscosity);
}
