// ∫ |q − q_before| dV, ∫ |q| dV and ∫ q dV of any field q.

fn at(i: u32) {
    let size = radius(i) * max(mask(i), 0.0);
    let value = only(values[i], size);
    results.change = size * abs(value - before[i]);
    results.size = size * abs(value);
    results.total = size * value;
    results.volume = size;
    before[i] = value;
}
