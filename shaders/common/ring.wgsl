// The weights of a grid that is turned about x = 0. A face or a cell counts by its radius r, and each equation is divided
// by that of its own place. On any other grid they are constants, which the compiler takes out.

// Of the centre of cell i. The halo past the axis has that of its mirror image.
fn radius(i: u32) -> f32 {
    if (!ROUND) {
        return 1.0;
    }
    return abs(f32((i + stride(1u) + 1u - launch.grid.origin) % stride(1u)) - 0.5);
}

// Of its low face along a. The one on the axis is closed, so any radius above zero will do there.
fn face_radius(a: u32, i: u32) -> f32 {
    return select(radius(i), max(radius(i) - 0.5, 0.5), ROUND && a == 0u);
}

// What the weight gains over half a cell along a, from this radius.
fn flare(a: u32, r: f32) -> f32 {
    return select(0.0, 0.5 / r, ROUND && a == 0u);
}

// What enters a place at this radius through its two sides along a.
fn net(a: u32, r: f32, low: f32, high: f32) -> f32 {
    if (ROUND && a == 0u) {
        return (low - high) - (low + high) * flare(a, r);
    }
    return low - high;
}
