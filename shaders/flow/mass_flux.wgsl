// The flux of mass ½Δρ J = −½Δρ M ∇φ.

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let c = 0.5 * (phase[i] + phase[low]);
        let well = max(1.0 - params.degeneracy * c * c, 0.0);
        let carried = -params.diffusion * open * well * well * (potential[i] - potential[low]);
        let limit = params.speed_limit * min(blend(params.densities, phase[i]), blend(params.densities, phase[low]));
        mass_flux[f] = only(min(max(carried, -limit), limit), open);
    }
}
