//! Faces with no momentum equation; see `shaders/common/unsolved.wgsl`.

use crate::backend::cpu::prelude::*;

pub const UNSOLVED: f64 = 1e30;

#[inline(always)]
pub fn if_solved<N: Number>(value: N, mark: N) -> N {
    (mark - 1e-6 * UNSOLVED).if_positive(N::zero(), value)
}
