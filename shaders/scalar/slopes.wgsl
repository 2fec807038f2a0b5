// The rise of T over a cell, by the limiter of Koren (1993).

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let s = stride(a);
        let below = only(values[i] - values[i - s], abs(aperture(f)));
        let above = only(values[i + s] - values[i], abs(aperture(f + s)));
        let slope = (below + above + select(below, above, velocity[f] + velocity[f + s] > 0.0)) * (1.0 / 3.0);
        // One bound is always 0, and both are at an extremum.
        let least = min(2.0 * max(below, above), 0.0);
        let most = max(2.0 * min(below, above), 0.0);
        slopes[f] = only(min(max(slope, least), most), volume(i));
    }
}
