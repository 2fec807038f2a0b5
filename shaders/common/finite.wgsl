// 1 where x is larger in size than `limit`, or is no number at all. Fast math may assume that nothing it computes is a
// NaN or infinite, so this compares bits, and x must come straight from memory.
fn exceeds(x: f32, limit: f32) -> f32 {
    return f32((bitcast<u32>(x) & 0x7fffffffu) > bitcast<u32>(limit));
}
