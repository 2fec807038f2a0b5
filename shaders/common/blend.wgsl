// A property that follows C linearly from one fluid's to the other's.
fn blend(pair: PerFluid, c: f32) -> f32 {
    let x = clamp(c, -1.0, 1.0);
    return (0.5 + 0.5 * x) * pair.liquid + (0.5 - 0.5 * x) * pair.ambient;
}

// Its mean over two cells.
fn blend_between(pair: PerFluid, low: f32, high: f32) -> f32 {
    let sum = clamp(low, -1.0, 1.0) + clamp(high, -1.0, 1.0);
    return (2.0 + sum) * (0.25 * pair.liquid) + (2.0 - sum) * (0.25 * pair.ambient);
}

// That of the fluid which prevails.
fn pure(pair: PerFluid, c: f32) -> f32 {
    return select(pair.ambient, pair.liquid, c > 0.0);
}
