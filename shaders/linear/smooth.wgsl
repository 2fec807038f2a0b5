// z += ω (r − Lz) / diag L: one weighted Jacobi step.

fn at(i: u32) {
    let scale = inverse_at(i);
    smoothed[i] = only(values[i] + params.weight * scale * (residual[i] - poisson(launch.grid, i)), scale);
}
