// A tile joins the band if a stencil that it holds has a donor there.

// Invocations may store to one tile at once, but all store 2, and only over a 0: what each decides never changes.
fn at(n: u32) {
    let tile = stencil_target(n) / TILE;
    for (var k = stencil_start(n); k < stencil_start(n + 1u); k++) {
        if (band[stencil_donor(k) / TILE] == 1.0 && band[tile] == 0.0) {
            band[tile] = 2.0;
        }
    }
}
