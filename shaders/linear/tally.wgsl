// The miss of a solve, |r| over its target, and the counts that the host reads.

fn at(n: u32) {
    let miss = min(sqrt(quotient(register_value(RESIDUAL), solve_goal())), params.ceiling);
    let halts = params.may_halt != 0u && register_value(RESIDUAL + n) > solve_goal();
    results.most_iterations = max(register_value(MOST_ITERATIONS), register_value(ITERATIONS));
    results.worst_miss = max(register_value(WORST_MISS), select(miss, 0.0, halts));
    results.solves = register_value(SOLVES) + f32(!halts);
    results.halted = f32(halts);
}
