// Y₁ = weight · Y_euler in the band, and Y₀ = 0: the first Runge-Kutta-Legendre stage.

fn at(i: u32) {
    last[i] = only(only(params.weight * euler[i], volume(i)), band[i / TILE]);
    older[i] = 0.0;
}
