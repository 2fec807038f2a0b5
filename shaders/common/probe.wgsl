// The contact angle. A ghost reads C at one or two probes in the fluid, on its wall's normal. It takes the value that a
// flat interface at the angle θ would have there: the profile, continued by cos θ times the distance.

// As `geometry::WallPoint`.
struct WallPoint {
    reach: f32,
    depth: f32,
    cosine: f32,
    area: f32,
    far_reach: f32,
    far_weight: f32,
    friction: f32,
    slip: f32,
    hysteresis: f32,
    drag: f32,
    // The kernel's `donor_phase` at the two probes.
    near: f32,
    far: f32,
}

const WALL_NUMBERS: u32 = 11u;

fn first_far_term(n: u32) -> u32 {
    return stencil_start(n) + u32(points[WALL_NUMBERS * n + 4u]);
}

fn probe_wall(n: u32) -> WallPoint {
    let p = WALL_NUMBERS * n;
    let first_far = first_far_term(n);
    let near = weighted_phase(stencil_start(n), first_far);
    let far = weighted_phase(first_far, stencil_start(n + 1u));
    return WallPoint(
        points[p], points[p + 1u], points[p + 2u], points[p + 3u], points[p + 5u], points[p + 6u], points[p + 7u],
        points[p + 8u], points[p + 9u], points[p + 10u], near, far,
    );
}

fn weighted_phase(first: u32, end: u32) -> f32 {
    var sum = 0.0;
    for (var k = first; k < end; k++) {
        sum += weights[k] * donor_phase(stencil_donor(k));
    }
    return sum;
}

// C at this depth in the wall. `steepness` is the cosine of the angle, over the thickness.
fn continued(wall: WallPoint, depth: f32, steepness: f32) -> f32 {
    let near = profile_shift(wall.near, (wall.reach + depth) * steepness);
    return near + wall.far_weight * (profile_shift(wall.far, (wall.far_reach + depth) * steepness) - near);
}
