fn at(i: u32) {
    if (volume(i) > 0.0) {
        let excess = values[i] - params.level;
        results[0] = volume(i);
        results[1] = volume(i) * excess;
        results[2] = exceeds(values[i], params.greatest);
        results[3] = excess;
        results[4] = -excess;
    }
}
