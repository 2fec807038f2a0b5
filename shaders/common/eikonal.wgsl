fn nearer_side(i: u32, axis: u32) -> f32 {
    return max(nearness[i - stride(axis)], nearness[i + stride(axis)]);
}

// One cell farther than the neighbours nearest to the interface, by Godunov's upwind rule.
fn from_neighbours(i: u32) -> f32 {
    var sides = vec3f(nearer_side(i, 0u), nearer_side(i, 1u), 0.0);
    if (DIM == 3u) {
        sides.z = nearer_side(i, 2u);
    }
    let high = max(sides.x, sides.y);
    let low = min(sides.x, sides.y);
    let best = max(high, sides.z);
    let second = min(best - max(low, min(high, sides.z)), 1.0);
    var step = 0.5 * (second + sqrt(2.0 - second * second));
    if (DIM == 3u) {
        let third = min(best - min(low, sides.z), step);
        let sum = second + third;
        step = (sum + sqrt(max(sum * sum - 3.0 * (second * second + third * third - 1.0), 0.0))) / 3.0;
    }
    return max(best - step, 0.0);
}
