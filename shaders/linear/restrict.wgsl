// r_coarse = Σ (r − Lz) over a coarse cell, and the first Jacobi step there.

fn at(i: u32, here: vec3u) {
    if (any(here >= launch.grid.cells)) {
        return;
    }
    var sum = 0.0;
    for (var child = 0u; child < (1u << DIM); child++) {
        let j = index(launch.other, 2u * here + ((vec3u(child) >> vec3u(0u, 1u, 2u)) & vec3u(1u)));
        sum += only(residual[j] - poisson(launch.other, j), inverse_at(j));
    }
    coarse_residual[i] = sum;
    coarse_values[i] = params.weight * coarse_inverse[i] * sum;
}
