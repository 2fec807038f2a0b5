// A tile is in the band if one of its cells is. Deep in a solid C is 0, and that does not count.

fn at(first: u32) {
    if (first % TILE != 0u) {
        return;
    }
    var largest = 0.0;
    for (var i = first; i < first + TILE; i++) {
        if (mixed(predicted[i]) <= 0.0) {
            continue;
        }
        var is_used = abs(predicted[i]) + abs(volume(i));
        for (var a = 0u; a < DIM; a++) {
            is_used += abs(aperture(face(a, i)));
        }
        largest = max(largest, min(mixed(predicted[i]), is_used));
    }
    band[first / TILE] = only(1.0, largest);
}
