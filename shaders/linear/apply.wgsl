// L d = Σ k (d − neighbour), and d · Ld.

fn at(i: u32) {
    let product = only(poisson(launch.grid, i), inverse_at(i));
    image[i] = product;
    results.curvature = values[i] * product;
}
