// atanh without a logarithm, so that both twins and every driver agree.

// atanh(upper / lower), by a Padé approximant. It is within 0.1% up to a ratio of 0.83, and stays finite at 1.
fn atanh_core(upper: f32, lower: f32) -> f32 {
    let u = upper * upper;
    let l = lower * lower;
    return upper * (l * (945.0 * l - 735.0 * u) + 64.0 * u * u) / (lower * (l * (945.0 * l - 1050.0 * u) + 225.0 * u * u));
}

// atanh c for c up to 1, from a quarter of it.
fn atanh_tail(c: f32) -> f32 {
    let once = 1.0 + sqrt(max(1.0 - c * c, 0.0));
    return 4.0 * atanh_core(c, once + sqrt(max(once * once - c * c, 0.0)));
}
