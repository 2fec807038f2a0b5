//! The one place where the processor's floating-point mode changes.
//!
//! Twins flush denormals to zero, as GPUs do: many processors take a hundred cycles over each, and the tail of a
//! diffusing field is full of them. Rust calls that undefined, since its compiler assumes the default mode when it folds
//! and moves arithmetic. So the mode changes only round one call that the compiler cannot see into. Behind that call, a
//! folded constant can differ from a computed one only by a denormal, and no twin makes an index from so small a value
//! or hands work to another thread. A checked build leaves the mode alone, and passes the same tests.

use std::hint::black_box;

const FLUSHES: bool = cfg!(all(not(debug_assertions), any(target_arch = "x86_64", target_arch = "aarch64")));

/// The mode is put back when `twin` returns or panics.
#[inline(never)]
pub(super) fn flushed(twin: &mut dyn FnMut()) {
    let twin = black_box(twin);
    if !FLUSHES {
        return twin();
    }
    // SAFETY: see the module's comment.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        no_denormals::no_denormals(twin);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keeps_denormals() -> bool {
        (black_box(f32::MIN_POSITIVE) * 0.5).to_bits() != 0
    }

    #[test]
    fn the_mode_changes_for_the_twin_alone() {
        let mut inside = None;
        flushed(&mut || inside = Some(keeps_denormals()));
        assert_eq!((inside, keeps_denormals()), (Some(!FLUSHES), true));
        assert!(std::panic::catch_unwind(|| flushed(&mut || panic!("in a twin"))).is_err());
        assert!(keeps_denormals());
    }
}
