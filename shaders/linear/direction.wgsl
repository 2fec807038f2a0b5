// d = z + βd, with β = (r·z) / (r·z)_before.

fn at(i: u32) {
    let keep = quotient(register_value(params.now), register_value(params.before));
    direction[i] = smoothed[i] + keep * direction[i];
}
