//! Stands for `races.rs` in all but the tests of a checked build.

use super::pointer::Slot;
use crate::backend::signature::Call;

#[inline(always)]
pub(super) fn begin(_: &Call, _: &[Slot], _: usize) {}

#[inline(always)]
pub(super) fn is_watching() -> bool {
    false
}

#[inline(always)]
pub(super) fn enter(_: usize) {}

#[inline(always)]
pub(super) fn note<T>(_: *mut T, _: usize, _: bool) {}
