// The control volume around the low face of cell i along a. Each of its sides across b is made of two faces.

// Their weights, on the side that lies this many half cells along b.
fn side_weights(i: u32, a: u32, b: u32, halves: f32) -> vec2f {
    let r = face_radius(a, i);
    return 1.0 + vec2f(1.0, -1.0) * flare(a, r) + halves * flare(b, r);
}

// The two velocities on the low side, for the cell i, or on the high one, for the next cell along b.
fn side_speeds(i: u32, a: u32, b: u32) -> vec2f {
    return vec2f(guess[face(b, i)], guess[face(b, i) - stride(a)]);
}
