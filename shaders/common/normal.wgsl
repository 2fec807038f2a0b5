// The distance from the interface and its normal, from the nearness that follows C in `phase`.

// The distance from the interface, positive in the liquid.
fn depth(i: u32) -> f32 {
    let distance = params.reach - phase[face(1u, i)];
    return select(-distance, distance, is_liquid(i));
}

// The component along a of the interface's unit normal, on the low face of cell i. It fades on a ridge between two
// interfaces, and far from any. A normal taken from C itself would gather ripples in the tails into droplets.
fn normal(i: u32, a: u32) -> f32 {
    let low = i - stride(a);
    let along = depth(i) - depth(low);
    var square = along * along;
    for (var b = 0u; b < DIM; b++) {
        if (b != a) {
            let s = stride(b);
            let across = 0.25 * ((depth(i + s) - depth(i - s)) + (depth(low + s) - depth(low - s)));
            square += across * across;
        }
    }
    return along / sqrt(max(square, 0.25));
}
