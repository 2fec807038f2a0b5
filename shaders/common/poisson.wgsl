// The pressure's operator L. A tile whose cells all have an unknown, and whose faces all have one conductance, holds that
// in `plain`. Neither `conductance` nor `inverse` is read there.

// (L values) at cell i of a grid.
fn poisson(grid: Grid, i: u32) -> f32 {
    let even = plain[i / TILE];
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        let s = grid.stride[a];
        var sides = vec2f(even);
        if (even == 0.0) {
            sides = vec2f(conductance[a * grid.len + i], conductance[a * grid.len + i + s]);
        }
        sum += sides.x * (values[i] - values[i - s]) + sides.y * (values[i] - values[i + s]);
    }
    return sum;
}

fn inverse_at(i: u32) -> f32 {
    let even = plain[i / TILE];
    if (even == 0.0) {
        return inverse[i];
    }
    return 1.0 / (even * f32(2u * DIM));
}
