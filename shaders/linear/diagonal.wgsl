// 1 / diag L = 1 / Σ k, or 0 in a cell with no unknown. Also finds the plain tiles of `common/poisson`.

fn is_plain(first: u32) -> bool {
    let even = conductance[first];
    for (var i = first; i < first + TILE; i++) {
        for (var a = 0u; a < DIM; a++) {
            if (owned(i) == 0.0 || conductance[face(a, i)] != even || conductance[face(a, i) + stride(a)] != even) {
                return false;
            }
        }
    }
    return true;
}

fn at(i: u32) {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        sum += conductance[face(a, i)] + conductance[face(a, i) + stride(a)];
    }
    inverse[i] = only(only(1.0 / sum, sum), abs(owned(i)));
    if (params.marks_plain != 0u && i % TILE == 0u) {
        plain[i / TILE] = select(0.0, conductance[i], is_plain(i));
    }
}
