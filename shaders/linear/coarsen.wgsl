// k_coarse = scale · Σ k_fine, over the fine faces that a coarse one covers.

// Halo faces are zero, so an odd last cell needs no care.
fn at(i: u32, here: vec3u) {
    let grid = launch.other;
    for (var a = 0u; a < DIM; a++) {
        if (all((here < launch.grid.cells) | (vec3u(a) == vec3u(0u, 1u, 2u)))) {
            let f = a * grid.len + index(grid, min(2u * here, grid.cells));
            let b = grid.stride[(a + 1u) % DIM];
            var sum = fine[f] + fine[f + b];
            if (DIM == 3u) {
                let c = grid.stride[(a + 2u) % DIM];
                sum += fine[f + c] + fine[f + b + c];
            }
            coarse[face(a, i)] = params.scale[a] * sum;
        }
    }
}
