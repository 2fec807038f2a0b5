// z += ω (r − Lz) / diag L: one weighted Jacobi step.

fn at(i: u32) {
    smoothed[i] = only(values[i] + params.weight * inverse[i] * (residual[i] - poisson(launch.grid, i)), inverse[i]);
}
