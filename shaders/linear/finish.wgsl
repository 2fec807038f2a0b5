// z += ω (r − Lz) / diag L, and r · z.

fn at(i: u32) {
    let scale = inverse_at(i);
    let z = only(values[i] + params.weight * scale * (residual[i] - poisson(launch.grid, i)), scale);
    smoothed[i] = z;
    results.alignment = residual[i] * z;
}
