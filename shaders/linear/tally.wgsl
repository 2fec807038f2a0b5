fn at(n: u32) {
    let miss = min(sqrt(quotient(register_value(RESIDUAL), register_value(TARGET))), params.ceiling);
    let halts = params.may_halt != 0u && register_value(RESIDUAL + n) > register_value(TARGET);
    results[0] = max(register_value(MOST_ITERATIONS), register_value(ITERATIONS));
    results[1] = max(register_value(WORST_MISS), select(miss, 0.0, halts));
    results[2] = register_value(SOLVES) + f32(!halts);
    results[3] = f32(halts);
}
