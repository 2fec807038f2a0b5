// F = A (uC − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)), or the classic A (uC − M∇φ).

fn is_liquid(i: u32) -> bool {
    return predicted[i] > 0.0;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let now = 0.5 * (phase[i] + phase[low]);
        var factor = drift[f];
        var total = factor * now;
        var degeneracy = 1.0;
        if (params.preserve_volume != 0u) {
            let next = 0.5 * (predicted[i] + predicted[low]);
            let well = 1.0 - next * next;
            let in_band = min(mixed(predicted[i]), mixed(predicted[low]));
            let repair = open * select(params.bulk_repair, params.repair, in_band > 0.0);
            let s = normal(i, a) / params.thickness;
            total -= repair * (phase[i] - phase[low] - profile_rise(phase[low], phase[i], s));
            factor = only(factor + only(repair * s * profile_bend(now + (next - now) / 3.0), well), in_band);
            degeneracy = only(only(well * well, well), in_band);
        }
        let m = params.mobility * open * degeneracy;
        drift[f] = factor;
        flux[f] = total - m * (potential[i] - potential[low]);
    }
}
