// (Y, Y_kept) ← a 2 × 2 matrix times (Y, Y_kept), which gives Adams-Bashforth 2 or BDF2.

fn at(i: u32) {
    let pair = vec2f(change[i], kept[i]);
    change[i] = only(dot(vec2f(params.change_to_change, params.kept_to_change), pair), volume(i));
    kept[i] = only(dot(vec2f(params.change_to_kept, params.kept_to_kept), pair), volume(i));
}
