// C of what flows out of a cell. The repair keeps refilling an interface's tail, so if the tail could leave, the fluid
// behind a slow front would drain away through it. Where the nearness is at least `params.near`, C is therefore scaled
// by `params.sharpness`, and only the cell that holds C = 0 lets out both fluids. A sharpness of 0 turns this off.
fn leaving(cell: u32) -> f32 {
    let c = phase[cell];
    if (params.sharpness == 0.0 || phase[face(1u, cell)] < params.near) {
        return c;
    }
    let most = max(abs(c), 1.0);
    return clamp(params.sharpness * c, -most, most);
}

// C of what crosses the open face of a cell. With `params.returns`, a backflow brings back the fluid that has left.
fn passing(cell: u32, is_inwards: bool) -> f32 {
    return select(leaving(cell), params.entering, is_inwards && params.returns == 0u);
}
