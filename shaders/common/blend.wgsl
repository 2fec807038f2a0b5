// A property that follows C linearly from one fluid's to the other's.
fn blend(pair: PerFluid, c: f32) -> f32 {
    let x = clamp(c, -1.0, 1.0);
    return (0.5 + 0.5 * x) * pair.liquid + (0.5 - 0.5 * x) * pair.ambient;
}
