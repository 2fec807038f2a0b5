// Yⱼ = a Yⱼ₋₁ + b Yⱼ₋₂ + c Y_euler − d ∇·δF(Yⱼ₋₁) / V: one Runge-Kutta-Legendre stage, where δF is the change of the
// flux since the start of the step.

// The change in the flux through the low face of cell i since the start of the step. Y starts at `y` in `stages`.
fn flux_change(y: u32, i: u32, a: u32) -> f32 {
    let f = face(a, i);
    let s = stride(a);
    let high = stages[y + i];
    let low = stages[y + i - s];
    let open = abs(aperture(f));
    let c = 0.5 * (predicted[i] + predicted[i - s]);
    let well = max(1.0 - params.degeneracy * c * c, 0.0);
    let diffusive = params.mobility * well * well * (potential[i] - potential[i - s]) + params.repair * (high - low);
    let is_live = min(min(mixed(predicted[i]), mixed(predicted[i - s])), min(open, 0.5 * LEFT_OUT - drift[f]));
    return only(0.5 * drift[f] * (high + low) - open * diffusive, is_live);
}

fn at(i: u32) {
    let last = face(params.last, 0u);
    let older = face(1u - params.last, i);
    var inflow = 0.0;
    for (var a = 0u; a < DIM; a++) {
        inflow += net(a, radius(i), flux_change(last, i, a), flux_change(last, i + stride(a), a));
    }
    let recurrence = params.last_weight * stages[last + i] + params.older_weight * stages[older] + params.euler_weight * euler[i];
    let size = abs(volume(i));
    let next = only(recurrence, volume(i)) + only(params.flux_weight * inflow / max(size, 1e-6), size);
    if (params.is_final != 0u) {
        euler[i] = next;
    } else {
        stages[older] = next;
    }
}
