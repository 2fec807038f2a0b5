// `pair` holds the liquid's value, then the ambient's.
fn blend(pair: vec3f, c: f32) -> f32 {
    let x = clamp(c, -1.0, 1.0);
    return (0.5 + 0.5 * x) * pair.x + (0.5 - 0.5 * x) * pair.y;
}
