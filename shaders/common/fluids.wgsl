// The mixture's viscosity. `viscosities` holds the liquid's, the ambient's, and a factor of C that sharpens the change.
fn viscosity_of(c: f32) -> f32 {
    let sharp = params.viscosities.z * c;
    if (params.harmonic != 0u) {
        return params.viscosities.x * params.viscosities.y / blend(params.viscosities, -sharp);
    }
    return blend(params.viscosities, sharp);
}
