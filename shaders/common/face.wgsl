// A tanh profile across a face.

struct Crossing {
    // Of the slope m/w, where m is the interface's unit normal along the face's axis.
    square: f32,
    // tanh of half that slope, and of all of it.
    half: f32,
    whole: f32,
}

fn crossing_of(slope: f32) -> Crossing {
    let square = slope * slope;
    let half = slope * (60.0 + square) / (120.0 + 12.0 * square);
    return Crossing(square, half, 2.0 * half / (1.0 + half * half));
}

// How far the value that moves such a profile exactly lies above the mean of the two cells. The mean alone would bend
// a moving profile, and the mobility would then bend it back at a cost: a drag on every moving interface.
fn excess(crossing: Crossing, low_cell: f32, high_cell: f32) -> f32 {
    let low = clamp(low_cell, -1.0, 1.0);
    let high = clamp(high_cell, -1.0, 1.0);
    let t = crossing.half;
    let below = 1.0 + low * t;
    let above = 1.0 - high * t;
    let f = 0.5 * ((low + t) * above + (high - t) * below) / (below * above);
    let series = 1.0 / 12.0 + crossing.square * (2.0 - 3.0 * f * f) * (7.0 / 720.0);
    return f - 0.5 * (low + high) + f * (1.0 - f * f) * crossing.square * series;
}

// The rise of C across the face, less that of the profile.
fn misfit(crossing: Crossing, low: f32, high: f32) -> f32 {
    return high - low - max(1.0 - low * high, 0.0) * crossing.whole;
}
