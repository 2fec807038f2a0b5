// z += z_coarse, which is constant over each coarse cell.

fn at(i: u32, here: vec3u) {
    if (all(here < launch.grid.cells)) {
        values[i] += coarse[index(launch.other, here / 2u)];
    }
}
