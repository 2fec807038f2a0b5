// The probes of a thin interface. They interpolate the distance from it, which is nearly linear where C is not.

// Past this, C says nothing of the distance.
const PURE: f32 = 0.9995;
// Where both values are within about this of ±1, the distance between them is noise, and is faded to zero.
const FADING: f32 = 2e-3;
// In thicknesses. A larger gap between the far probe and a straight line is not resolved.
const GREATEST_BEND: f32 = 0.35;

// How far up the profile the second value lies from the first, in thicknesses.
fn profile_gap(first: f32, second: f32) -> f32 {
    let x = clamp(first, -1.0, 1.0);
    let y = clamp(second, -1.0, 1.0);
    return atanh_core(y - x, 1.0 + FADING - x * y) / SQRT_HALF;
}

fn refined(mean: f32, first: u32, end: u32) -> f32 {
    var gap = 0.0;
    for (var k = first; k < end; k++) {
        gap += weights[k] * profile_gap(mean, donor_phase(stencil_donor(k)));
    }
    return profile_shift(mean, gap);
}

// As `probe_wall`, but in distance if `params.is_thin`.
fn probe_in_distance(n: u32) -> WallPoint {
    var wall = probe_wall(n);
    if (params.is_thin != 0u && abs(wall.near) <= PURE) {
        wall.near = refined(wall.near, stencil_start(n), first_far_term(n));
        wall.far = refined(wall.far, first_far_term(n), stencil_start(n + 1u));
    }
    return wall;
}

// As `continued`, with this weight of the far probe.
fn continued_in_distance(wall: WallPoint, depth: f32, far_weight: f32, steepness: f32) -> f32 {
    var distance = (wall.reach + depth) * steepness;
    if (abs(wall.near) <= PURE && far_weight != 0.0) {
        let straight = profile_shift(wall.near, (wall.reach - wall.far_reach) * steepness);
        distance += far_weight * clamp(profile_gap(straight, wall.far), -GREATEST_BEND, GREATEST_BEND);
    }
    return profile_shift(wall.near, distance);
}
