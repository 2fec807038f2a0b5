//! The sides of a face's control volume; see `shaders/common/carrying.wgsl`.

use crate::backend::cpu::prelude::*;

/// The weighted sum over the two faces of the side that lies `halves` half cells along b, from a face along a.
#[inline(always)]
pub fn over_side<V: Lanes>(ring: Ring<V>, [a, b]: [usize; 2], halves: f64, [first, second]: [V; 2]) -> V {
    let (apart, out) = (f64::from(a == 0), halves * f64::from(b == 0));
    ring.beside(0, out + apart, first) + ring.beside(0, out - apart, second)
}
