// One sweep of |∇s| = 1, with s = w atanh |C| up to |C| = 0.95, and from the neighbours alone past 0.99.

fn at(i: u32) {
    let c = min(abs(phase[i]), 1.0);
    let core = clamp(25.0 * (0.99 - c), 0.0, 1.0);
    let outer = from_neighbours(i);
    // Deep in a solid both masks are zero.
    spread[i] = only(outer + core * (params.reach - params.width * atanh_tail(c) - outer), c + abs(volume(i)));
}
