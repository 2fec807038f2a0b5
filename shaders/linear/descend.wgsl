// q += αd and r −= α Ld, with α = (r·z) / (d·Ld); then the next cycle's first Jacobi step, ω r / diag L.

fn at(i: u32) {
    let length = quotient(register_value(params.now), register_value(CURVATURE));
    let r = residual[i] - length * image[i];
    solution[i] += length * direction[i];
    residual[i] = r;
    smoothed[i] = params.weight * inverse[i] * r;
    results.residual = r * r;
    results.iterations = register_value(ITERATIONS) + 1.0;
    // The first r·z is the energy of the whole correction.
    let share = min(params.most_left, params.tolerance * quotient(register_value(ENERGY), register_value(params.now)));
    results.enough = select(register_value(ENOUGH), share * register_value(RESIDUAL), register_value(ITERATIONS) == 0.0);
}
