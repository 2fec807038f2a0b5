// 1 / diag L = 1 / Σ k, or 0 in a cell with no unknown.

fn at(i: u32) {
    var sum = 0.0;
    for (var a = 0u; a < DIM; a++) {
        sum += conductance[face(a, i)] + conductance[face(a, i) + stride(a)];
    }
    inverse[i] = only(only(1.0 / sum, sum), abs(owned(i)));
}
