// The mixture's viscosity.
fn viscosity_of(c: f32) -> f32 {
    let sharp = params.sharpness * c;
    if (params.harmonic != 0u) {
        return params.viscosities.liquid * params.viscosities.ambient / blend(params.viscosities, -sharp);
    }
    return blend(params.viscosities, sharp);
}
