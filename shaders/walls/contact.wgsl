// Sets each ghost so that μ_f ε (∂C/∂t + u·∇C) = λ (∂C/∂n + cos θ √(2ψ)/ε) on its wall.

const LEAST_SQUARED_SINE: f32 = 0.1;
const LEAST_SLOPE: f32 = 1e-3;

fn donor_phase(i: u32) -> f32 {
    return phase[i] + change[i];
}

// The paper's law: a straight line from the probe, with the slope that the wall value asks for.
fn straight(wall: WallPoint, steepness: f32) -> f32 {
    var slope = profile_slope(wall.near);
    for (var k = 0u; k < 4u; k++) {
        slope = 0.5 * (slope + profile_slope(wall.near + wall.reach * steepness * slope));
    }
    return wall.near + (wall.reach + wall.depth) * steepness * slope;
}

fn at(n: u32) {
    let ghost = stencil_target(n);
    if (running[ghost / TILE] == 0.0 || (params.still > 0.0 && abs(predicted[ghost]) > params.still)) {
        return;
    }
    let wall = probe_in_distance(n);
    var state = WallState(wall.cosine / params.thickness, 0.0, 0.0);
    if (wall.friction + wall.hysteresis > 0.0) {
        state = wall_state(n, wall);
    }
    let arm = lever(wall) + wall.depth + wall.far_weight * (wall.far_reach - wall.reach);
    if (params.is_thin == 0u) {
        var c = continued(wall, wall.depth, state.steepness);
        if (params.is_straight != 0u) {
            c = straight(wall, state.steepness);
        }
        change[ghost] = c - arm * state.imbalance - phase[ghost];
        return;
    }
    // Friction turns the interface away from the static angle.
    let turn = state.imbalance / (profile_slope(state.value + 0.5 * lever(wall) * state.imbalance) + LEAST_SLOPE);
    let most = 2.0 / params.thickness;
    let c = continued_in_distance(wall, wall.depth, wall.far_weight, state.steepness - clamp(turn, -most, most));
    // The play and the drag (docs/method.md) both hold the ghost back towards its last value, so they need no other memory.
    let rise = c - phase[ghost];
    let cosine = wall.cosine + 0.5 * wall.hysteresis;
    let squared_sine = max(1.0 - cosine * cosine, LEAST_SQUARED_SINE);
    let play = params.play * max(arm, 0.0) * profile_slope(c) / (params.thickness * squared_sine);
    let held = (rise - clamp(rise, -play, play)) / (1.0 + params.lag * wall.drag * max(arm, 0.0));
    change[ghost] = select(held, rise, abs(wall.near) > PURE);
}
