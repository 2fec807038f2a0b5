fn donor_phase(i: u32) -> f32 {
    return phase[i];
}

// The centre of an entry's cell, from the grid's corner. In a plane the third component is ½.
fn centre_of(i: u32) -> vec3f {
    // A donor may lie some layers below a seam.
    var below = vec3u(0u);
    below[DIM - 1u] = 16u;
    var rest = i + stride(0u) + stride(1u) + stride(2u) + 16u * stride(DIM - 1u) - launch.grid.origin;
    var z = 1u;
    if (DIM == 3u) {
        z = rest / stride(2u);
        rest -= z * stride(2u);
    }
    return vec3f(vec3u(rest % stride(1u), rest / stride(1u), z)) - vec3f(below) - 0.5;
}

fn at(n: u32) {
    let wall = probe_wall(n);
    let c = profile_shift(wall.near, wall.reach * (wall.cosine + 0.5 * wall.hysteresis) / params.thickness);
    let share = smoothstep(-params.edge, params.edge, params.side * c);
    let area = wall.area * share;
    if (area <= 0.0) {
        return;
    }
    // The first probe lies on the normal through the ghost, and its weights are exact for positions.
    let ghost = centre_of(stencil_target(n));
    var normal = vec3f(0.0);
    for (var k = stencil_start(n); k < first_far_term(n); k++) {
        normal += weights[k] * nearest_image(centre_of(stencil_donor(k)) - ghost, params.periods);
    }
    normal /= max(wall.reach + wall.depth, 0.1);
    let position = params.corner + ghost + wall.depth * normal;
    let offset = nearest_image(position - params.base, params.periods);
    let height = dot(offset, params.axis);
    let projected = area * dot(normal, params.axis);
    for (var a = 0u; a < DIM; a++) {
        let turn = 6.2831853 * position[a] / params.periods[a];
        let across = offset[a] - height * params.axis[a];
        results[a] = area * normal[a];
        results[3u + a] = area * cos(turn);
        results[6u + a] = area * sin(turn);
        results[9u + a] = projected * across;
        results[12u + a] = projected * across * across;
    }
    results[15] = area;
    results[16] = projected;
    results[17] = area * (1.0 - share);
    results[18] = area * (1.0 - share) * height;
}
