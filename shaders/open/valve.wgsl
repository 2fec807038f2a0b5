// o = 1 where the flow is pushed inwards, and else o rises with the share of the passing fluid beside the face.

fn at(n: u32) {
    let f = stencil_target(n);
    let cell = f - face(params.axis, 0u) - params.side * stride(params.axis);
    let share = clamp((params.entering * phase[cell] - params.shut) / (params.open - params.shut), params.least, 1.0);
    let inwards = if_solved(select(-source[f], source[f], params.side == 0u), source[f]);
    openness[n] = select(share, 1.0, inwards > 0.0);
}
