// C of what flows out of a cell. The repair keeps refilling an interface's tail, so if the tail could leave, the fluid
// behind a slow front would drain away through it. `params.parting` holds a factor that sharpens C, or 0 for none; the
// nearness from which that is done; and C of the only fluid that is driven in, or 0. The tail of the fluid that it
// displaces does leave, as does one that fades inwards, behind a drop. Otherwise the last of them would stay for ever.
fn leaving(cell: u32) -> f32 {
    let c = phase[cell];
    if (params.parting.x == 0.0 || phase[face(1u, cell)] < params.parting.y) {
        return c;
    }
    let most = max(abs(c), 1.0);
    let sharp = clamp(params.parting.x * c, -most, most);
    let inner = phase[select(cell - stride(params.axis), cell + stride(params.axis), params.side == 0u)];
    return select(sharp, c, (sharp - c) * params.parting.z > 0.0 || (inner - c) * c > 0.0);
}

// C of what crosses the open face of a cell. With `params.returns`, a backflow brings back the fluid that has left.
fn passing(cell: u32, is_inwards: bool) -> f32 {
    return select(leaving(cell), params.entering, is_inwards && params.returns == 0u);
}
