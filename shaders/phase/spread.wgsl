// One sweep of |∇s| = 1, outwards from the cores of interfaces, where s = w atanh |C|. It stores reach − s.

fn at(i: u32) {
    let c = min(abs(phase[i]), 1.0);
    // A Padé approximant of atanh.
    let own = params.reach - params.width * c * (15.0 - 4.0 * c * c) / (15.0 - 9.0 * c * c);
    let tail = clamp(5.0 * (c - 0.7), 0.0, 1.0);
    // Deep in a solid both masks are zero.
    spread[i] = only(own + tail * (from_neighbours(i) - own), c + abs(volume(i)));
}
