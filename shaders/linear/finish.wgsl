// z += ω (r − Lz) / diag L, and r · z.

fn at(i: u32) {
    let z = only(values[i] + params.weight * inverse[i] * (residual[i] - poisson(launch.grid, i)), inverse[i]);
    smoothed[i] = z;
    results.alignment = residual[i] * z;
}
