// ∫ (T − level) dV, the extremes of T, and the count of values that have blown up.

fn at(i: u32) {
    if (volume(i) > 0.0) {
        let excess = values[i] - params.level;
        results.volume = radius(i) * volume(i);
        results.excess = results.volume * excess;
        results.bad_values = exceeds(values[i], params.greatest);
        results.most_above = excess;
        results.most_below = -excess;
    }
}
