// F = A (u C_face − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)).

fn is_liquid(i: u32) -> bool {
    return predicted[i] > 0.0;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let now = 0.5 * (phase[i] + phase[low]);
        let next = 0.5 * (predicted[i] + predicted[low]);
        let flow = drift[f];
        let well = 1.0 - next * next;
        let in_band = max(abs(well), abs(1.0 - now * now)) - TAIL;
        let repair = open * select(params.bulk_repair, params.repair, in_band > 0.0);
        let crossing = crossing_of(normal(i, a) / params.width);
        var total = flow * now - repair * misfit(crossing, phase[low], phase[i]);
        var factor = 0.0;
        var m = 0.0;
        if (in_band > 0.0) {
            // The stages move the mean of the two cells, so the rest of the face's value is taken at mid-step.
            let above_mean = excess(crossing, 0.5 * (phase[low] + predicted[low]), 0.5 * (phase[i] + predicted[i]));
            // The derivative of the profile's rise with respect to that mean.
            let c = clamp(now + (next - now) / 3.0, -1.0, 1.0);
            let t = crossing.whole;
            factor = flow + only(repair * c * t * ((c * c - 1.0) * t * t - 2.0), well);
            m = params.mobility * open * max(only(well * well, well), LEAST_MOBILITY);
            total += flow * above_mean - m * (potential[i] - potential[low]);
        }
        drift[f] = factor;
        conductance[f] = m;
        flux[f] = total;
    }
}
