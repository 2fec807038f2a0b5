// A tile is in the band if the mobility is above zero on one of its faces.

fn at(n: u32) {
    let tile = params.first_tile + n;
    var largest = 0.0;
    if (open[tile] != 0.0) {
        for (var a = 0u; a < DIM; a++) {
            let s = stride(a);
            for (var i = tile * TILE; i < (tile + 1u) * TILE; i++) {
                // A skipped tile holds leftovers, not coefficients.
                let high = only(conductance[face(a, i) + s], open[(i + s) / TILE]);
                largest = max(largest, max(conductance[face(a, i)], high));
            }
        }
    }
    band[tile] = only(1.0, largest);
}
