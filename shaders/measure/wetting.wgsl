// ∫ H(C) dS over the walls, with H a smooth step, and their energy −∫ cos θ g(C) dS, with g' ∝ √(2ψ).

fn donor_phase(i: u32) -> f32 {
    return phase[i];
}

fn at(n: u32) {
    let wall = probe_in_distance(n);
    let cosine = wall.cosine + 0.5 * wall.hysteresis;
    // A thin interface follows the parabola through both probes.
    let near = wall.reach * wall.reach;
    let spread = only(wall.far_reach * wall.far_reach - near, f32(params.is_thin));
    let c = continued_in_distance(wall, 0.0, only(-near / max(spread, 1e-6), spread), cosine / params.thickness);
    // A smooth step about C = 0, narrow enough to leave out faint films.
    results.area = wall.area * smoothstep(-0.7, 0.7, c);
    results.energy = -wall.area * cosine * adhesion(c);
}
