//! Stands for `races.rs` in all but the tests of a checked build.

use std::ops::Range;

#[inline(always)]
pub(super) fn begin(_: &str, _: impl Iterator<Item = Range<usize>>, _: usize) {}

#[inline(always)]
pub(super) fn is_watching() -> bool {
    false
}

#[inline(always)]
pub(super) fn enter(_: usize) {}

#[inline(always)]
pub(super) fn note<T>(_: *mut T, _: usize, _: bool) {}
