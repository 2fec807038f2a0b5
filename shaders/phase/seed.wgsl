// Y₁ = weight · Y_euler in the band, and Y₀ = 0: the first Runge-Kutta-Legendre stage.

fn at(i: u32) {
    var first = 0.0;
    if (band[i / TILE] != 0.0) {
        first = only(params.weight * euler[i], volume(i));
    }
    last[i] = first;
    older[i] = 0.0;
}
