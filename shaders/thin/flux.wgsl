// F = A (u C_face − M (1 − C²)² ∇φ − γ (∇C − √(2ψ)/ε · m)), with u at mid-step.

fn is_liquid(i: u32) -> bool {
    return predicted[i] > 0.0;
}

fn at(i: u32) {
    for (var a = 0u; a < DIM; a++) {
        let f = face(a, i);
        let low = i - stride(a);
        let open = abs(aperture(f));
        let now = 0.5 * (phase[i] + phase[low]);
        let flow = open * (velocity[f] + 0.5 * params.ratio * (velocity[f] - old_velocity[f]));
        if (min(mixed(predicted[i]), mixed(predicted[low])) <= 0.0) {
            // Out here the distance has a slope of 1 or less, so its rise is the normal.
            let in_tail = crossing_of(clamp(depth(i) - depth(low), -1.0, 1.0) / params.width);
            flux[f] = flow * now - open * params.bulk_repair * misfit(in_tail, phase[low], phase[i]);
            continue;
        }
        let next = 0.5 * (predicted[i] + predicted[low]);
        let repair = open * params.repair;
        let crossing = crossing_of(normal(i, a) / params.width);
        // The stages move the mean of the two cells, so the rest of the face's value is taken at mid-step.
        let above_mean = excess(crossing, 0.5 * (phase[low] + predicted[low]), 0.5 * (phase[i] + predicted[i]));
        // The derivative of the profile's rise with respect to that mean.
        let c = clamp(now + (next - now) / 3.0, -1.0, 1.0);
        let t = crossing.whole;
        let well = max(1.0 - next * next, 0.0);
        let relaxing = params.mobility * open * well * well * (phase[face(2u, i)] - phase[face(2u, low)]);
        drift[f] = flow + only(repair * c * t * ((c * c - 1.0) * t * t - 2.0), well);
        flux[f] = flow * (now + above_mean) - repair * misfit(crossing, phase[low], phase[i]) - relaxing;
    }
}
