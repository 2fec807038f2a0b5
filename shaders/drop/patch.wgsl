// ∫ w dS, ∫ w n dS and the moments of the position over the walls, where w rises from 0 to 1 with side · C.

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

// The cosine and the sine of this many turns, from those of a quarter of the angle. A driver's own may be off by 5e-4.
fn on_circle(turns: f32) -> vec2f {
    let x = 1.5707963 * (turns - round(turns));
    let y = x * x;
    let quarter = vec2f(1.0 - y / 2.0 * (1.0 - y / 12.0 * (1.0 - y / 30.0 * (1.0 - y / 56.0))), x * (1.0 - y / 6.0 * (1.0 - y / 20.0 * (1.0 - y / 42.0))));
    let half = vec2f(quarter.x * quarter.x - quarter.y * quarter.y, 2.0 * quarter.x * quarter.y);
    return vec2f(half.x * half.x - half.y * half.y, 2.0 * half.x * half.y);
}

fn at(n: u32) {
    let wall = probe_wall(n);
    let c = profile_shift(wall.near, wall.reach * (wall.cosine + 0.5 * wall.hysteresis) / params.thickness);
    let wetness = smoothstep(-params.edge, params.edge, params.side * c);
    let area = wall.area * wetness;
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
    let position = grid_corner() + ghost + wall.depth * normal;
    let offset = nearest_image(position - params.base, params.periods);
    let height = dot(offset, params.axis);
    let projected = area * dot(normal, params.axis);
    for (var a = 0u; a < DIM; a++) {
        let wave = on_circle(position[a] / params.periods[a]);
        let across = offset[a] - height * params.axis[a];
        results.normal[a] = area * normal[a];
        results.cosine[a] = area * wave.x;
        results.sine[a] = area * wave.y;
        results.offset[a] = projected * across;
        results.squared_offset[a] = projected * across * across;
    }
    results.area = area;
    results.projected_area = projected;
    results.line_weight = area * (1.0 - wetness);
    results.line_height = area * (1.0 - wetness) * height;
}
