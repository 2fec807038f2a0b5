// What the old pressure adds to the velocity of a face in a step, where the density is rho. `pressure` holds p, then
// the potential s of the last correction. `whole` is 0 where the caller adds the carried correction itself.
fn push(i: u32, a: u32, rho: f32, whole: f32) -> f32 {
    let carried = params.carry * (pressure[face(1u, i)] - pressure[face(1u, i) - stride(a)]);
    let least = min(params.densities.liquid, params.densities.ambient);
    return whole * carried - (least * carried + params.step * (pressure[i] - pressure[i - stride(a)])) / rho;
}
