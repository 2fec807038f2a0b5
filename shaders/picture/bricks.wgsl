// Marks each brick of cells in which C or the solids' level changes sign.

fn at(n: u32) {
    let counts = brick_counts();
    let first = vec3u(n % counts.x, n / counts.x % counts.y, n / counts.x / counts.y) * params.brick;
    let size = min(vec3u(params.brick), launch.grid.cells - first) + 2u;
    var least = vec2f(1.0);
    var most = vec2f(-1.0);
    for (var z = 0u; z < size.z; z++) {
        for (var y = 0u; y < size.y; y++) {
            let row = entry_before(first + vec3u(0u, y, z));
            for (var x = 0u; x < size.x; x++) {
                let here = scene_at(row + x);
                least = min(least, here);
                most = max(most, here);
            }
        }
    }
    let has_fluid = all(most > vec2f(0.0)) && any(least <= vec2f(0.0));
    marks[n] = f32(has_fluid) + 2.0 * f32(most.y > 0.0 && least.y <= 0.0);
}
