// The C that leaves a cell through an open face.
//
// The repair term keeps refilling the tail of an interface. If that tail could leave, the fluid behind a slow front would
// drain away through it. So near an interface, from `least_nearness` on, C is multiplied by `sharpness` and clamped; a
// sharpness of 0 turns that off. Two tails do leave as they are, or they would stay for ever: that of the fluid which
// `invader` (the C that is driven in, or 0) displaces, and one that fades inwards, behind a drop that has gone.
fn leaving(cell: u32) -> f32 {
    let c = phase[cell];
    if (params.sharpness == 0.0 || phase[face(1u, cell)] < params.least_nearness) {
        return c;
    }
    let most = max(abs(c), 1.0);
    let sharp = clamp(params.sharpness * c, -most, most);
    let inner = phase[select(cell - stride(params.axis), cell + stride(params.axis), params.side == 0u)];
    return select(sharp, c, (sharp - c) * params.invader > 0.0 || (inner - c) * c > 0.0);
}

// C of what crosses the open face of a cell, whose `own` fluid enters. With `params.returns`, a backflow
// brings back the fluid that has left.
fn passing(cell: u32, own: f32, is_inwards: bool) -> f32 {
    return select(leaving(cell), own, params.is_plate != 0u || (is_inwards && params.returns == 0u));
}
