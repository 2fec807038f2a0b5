// A tail is held back wholly once it rises inwards by this part of itself. A switch would make a layer's flow flicker.
const FULL_RISE: f32 = 0.25;

// The C that leaves a cell through an open face.
//
// The repair term keeps refilling the tail of an interface. If that tail could leave, the fluid behind a slow front would
// drain away through it. So near an interface, from `least_nearness` on, C is multiplied by `sharpness` and clamped; a
// sharpness of 0 turns that off. Two tails do leave as they are, or they would stay for ever: that of the fluid which
// `invader` (the C that is driven in, or 0) displaces, and one that does not rise inwards, behind a drop that has
// gone or beside a layer that flows out.
fn leaving(cell: u32) -> f32 {
    let c = phase[cell];
    if (params.sharpness == 0.0 || phase[face(1u, cell)] < params.least_nearness) {
        return c;
    }
    let most = max(abs(c), 1.0);
    let sharp = clamp(params.sharpness * c, -most, most);
    let inner = phase[select(cell - stride(params.axis), cell + stride(params.axis), params.side == 0u)];
    let share = clamp((abs(c) - sign(c) * inner) / (FULL_RISE * max(1.0 - abs(c), 1e-6)), 0.0, 1.0);
    return select(c + share * (sharp - c), c, (sharp - c) * params.invader > 0.0);
}

// C of what crosses the open face of a cell, whose `own` fluid enters. With `params.returns`, a backflow
// brings back the fluid that has left.
fn passing(cell: u32, own: f32, is_inwards: bool) -> f32 {
    return select(leaving(cell), own, params.is_plate != 0u || (is_inwards && params.returns == 0u));
}
