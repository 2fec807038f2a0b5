// The bounds of the cells where side · C > 0, and the greatest height along an axis at which C = 0.

fn at(i: u32, here: vec3u) {
    if (any(here >= launch.grid.cells) || volume(i) <= 0.0) {
        return;
    }
    let c = phase[i];
    let position = grid_corner() + vec3f(here) + 0.5;
    let height = dot(nearest_image(position - params.base, params.periods), params.axis) + params.lift;
    for (var a = 0u; a < DIM; a++) {
        if (params.side * c > 0.0) {
            results.from_high_end[a] = params.size[a] - position[a];
            results.from_low_end[a] = position[a];
        }
        let before = phase[i - stride(a)];
        if (aperture(face(a, i)) > 0.99 && (c > 0.0) != (before > 0.0)) {
            results.lifted_height = max(results.lifted_height, height - params.axis[a] * c / (c - before));
        }
    }
}
