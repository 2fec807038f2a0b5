// Hysteresis, and contact-line friction, μ_f ε (∂C/∂t + u·∇C) = L, by one implicit step from the wall value that a
// ghost remembers.

// For each ghost, `memory` holds that value, u·∇C, and the factor of their sum in the law.
const MEMORY: u32 = 3u;

struct WallState {
    // Of the static angle, over the thickness.
    steepness: f32,
    // L/λ.
    imbalance: f32,
    value: f32,
}

// The distance over which a difference in C becomes a slope. A shorter one would amplify the probe's errors.
fn lever(wall: WallPoint) -> f32 {
    return max(wall.reach, 0.5);
}

// A time `params.elapsed` after the remembered value.
fn wall_state(n: u32, wall: WallPoint) -> WallState {
    let carried = memory[MEMORY * n] - params.elapsed * memory[MEMORY * n + 1u];
    let friction = memory[MEMORY * n + 2u];
    // The value stays as it is while that takes an angle between the advancing and the receding one.
    let advancing = profile_shift(wall.near, wall.reach * wall.cosine / params.thickness);
    let receding = profile_shift(wall.near, wall.reach * (wall.cosine + wall.hysteresis) / params.thickness);
    // Where the two agree, the middle favours neither fluid.
    let fraction = select(0.5, clamp((carried - advancing) / (receding - advancing), 0.0, 1.0), receding - advancing > 1e-6);
    let settled = advancing + fraction * (receding - advancing);
    let imbalance = only(friction * (settled - carried) / (friction * lever(wall) + params.gradient * params.elapsed), friction);
    return WallState((wall.cosine + fraction * wall.hysteresis) / params.thickness, imbalance, settled - lever(wall) * imbalance);
}
