// C* = Cⁿ + r (Cⁿ − Cⁿ⁻¹), with r = Δt / Δt_before, in the band.

fn at(i: u32) {
    let now = phase[i];
    let next = now + params.ratio * change[i];
    let in_band = max(abs(1.0 - now * now), abs(1.0 - next * next)) > params.tail;
    let pure = select(-PURE_MARK, PURE_MARK, now > 0.0);
    predicted[i] = select(pure, clamp(next, -0.9 * MOST_MIXED, 0.9 * MOST_MIXED), in_band);
}
