// The small levels of the multigrid, which lie end to end in each field.

fn level(n: u32) -> Grid {
    let t = 6u * n;
    return Grid(vec3u(levels[t], levels[t + 1u], levels[t + 2u]), launch.grid.len, vec3u(1u, levels[t + 3u], levels[t + 4u]), levels[t + 5u]);
}

fn count(grid: Grid) -> u32 {
    return grid.cells.x * grid.cells.y * grid.cells.z;
}

fn cell(grid: Grid, k: u32) -> vec3u {
    return vec3u(k, k / grid.cells.x, k / (grid.cells.x * grid.cells.y)) % grid.cells;
}
