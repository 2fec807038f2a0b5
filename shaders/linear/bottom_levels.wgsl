// 1 / diag L on each small level, and k_coarse = scale · Σ k_fine for the next.

fn invert(grid: Grid, lane: u32) {
    for (var k = lane; k < count(grid); k += GROUP) {
        let i = index(grid, cell(grid, k));
        var sum = 0.0;
        for (var a = 0u; a < DIM; a++) {
            sum += conductance[face(a, i)] + conductance[face(a, i) + grid.stride[a]];
        }
        inverse[i] = only(1.0 / sum, sum);
    }
}

fn coarsen(fine: Grid, coarse: Grid, a: u32, lane: u32) {
    // A periodic axis of one cell has no neighbour but itself.
    let is_lone = coarse.cells[a] == 1u && ((params.periodic >> a) & 1u) == 1u;
    let scale = select(select(0.5, 1.0, fine.cells[a] == 1u), 0.0, is_lone);
    var faces = coarse;
    faces.cells += select(vec3u(0u), vec3u(1u), vec3u(a) == vec3u(0u, 1u, 2u));
    for (var k = lane; k < count(faces); k += GROUP) {
        let f = face(a, index(fine, min(2u * cell(faces, k), fine.cells)));
        let b = fine.stride[(a + 1u) % DIM];
        var sum = conductance[f] + conductance[f + b];
        if (DIM == 3u) {
            let c = fine.stride[(a + 2u) % DIM];
            sum += conductance[f + c] + conductance[f + b + c];
        }
        conductance[face(a, index(coarse, cell(faces, k)))] = scale * sum;
    }
}

fn in_group(group: u32, lane: u32) {
    for (var n = 0u; n < params.last; n++) {
        invert(level(n), lane);
        for (var a = 0u; a < DIM; a++) {
            coarsen(level(n), level(n + 1u), a, lane);
        }
        storageBarrier();
    }
    invert(level(params.last), lane);
}
