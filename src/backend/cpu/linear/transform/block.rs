//! Adjacent lines of a field, and their copies to and from complex lines that hold two each.

use rustfft::num_complex::Complex;

use crate::backend::cpu::prelude::*;

/// Side by side, this many fill a cache line.
pub(super) const LINES: usize = 16;

pub(super) struct Block {
    /// Fewer than `LINES` at the end of the box.
    pub count: usize,
    /// The first cell of each line.
    pub corners: [[usize; 3]; LINES],
    starts: [usize; LINES],
    cells: usize,
    stride: usize,
}

impl Block {
    #[inline(always)]
    pub fn new(grid: &Grid, axis: usize, lines: std::ops::Range<usize>) -> Self {
        let (low, high) = (usize::from(axis == 0), if axis == 2 { 1 } else { 2 });
        let (mut corners, mut starts, mut at) = ([[0; 3]; LINES], [0; LINES], [0; 3]);
        let (mut across, mut up) = (lines.start % grid.cells[low], lines.start / grid.cells[low]);
        for line in 0..lines.len() {
            (at[low], at[high]) = (across, up);
            (corners[line], starts[line]) = (at, grid.origin + across * grid.stride[low] + up * grid.stride[high]);
            (across, up) = if across + 1 == grid.cells[low] { (0, up + 1) } else { (across + 1, up) };
        }
        Self { count: lines.len(), corners, starts, cells: grid.cells[axis], stride: grid.stride[axis] }
    }

    #[inline(always)]
    fn is_side_by_side(&self) -> bool {
        self.count == LINES && self.starts[LINES - 1] == self.starts[0] + LINES - 1
    }

    /// Asks for one pair's part of the next block, to arrive while this one is transformed.
    /// The processor does not foresee such long strides by itself.
    #[inline(always)]
    pub fn prefetch_next<T>(&self, field: Pointer<T>, pair: usize) {
        let in_cache_line = 64 / size_of::<T>();
        if self.stride == 1 {
            let row = self.starts[1].saturating_sub(self.starts[0]);
            let first = self.starts[2 * pair] + LINES * row;
            (0..2 * (self.cells + 3)).step_by(in_cache_line).for_each(|j| field.prefetch(first + j));
        } else {
            let last = self.starts[self.count - 1] + LINES;
            for j in (pair..self.cells).step_by(LINES / 2) {
                (0..LINES).step_by(in_cache_line).for_each(|back| field.prefetch(last - back + j * self.stride));
            }
        }
    }

    /// Copies cell j of each line to entry `slot(j)` of its pair. Pairs lie `pitch` entries apart.
    #[inline(always)]
    pub fn load<T: Real>(&self, from: Pointer<T>, to: &mut [Complex<T>], pitch: usize, slot: impl Fn(usize) -> usize) {
        let (to, stride) = (Pointer::over(to), self.stride);
        if self.is_side_by_side() {
            for j in 0..self.cells {
                let (row, to) = (from.from(self.starts[0] + j * stride).pairs(), to.from(slot(j)));
                (0..LINES / 2).for_each(|pair| to.set_raw(pair * pitch, row.raw(pair)));
            }
            return;
        }
        for line in (0..self.count).step_by(2) {
            let (to, re) = (to.from(line / 2 * pitch), from.from(self.starts[line]));
            if line + 1 < self.count {
                let im = from.from(self.starts[line + 1]);
                (0..self.cells).for_each(|j| to.set_raw(slot(j), Complex::new(re.raw(j * stride), im.raw(j * stride))));
            } else {
                (0..self.cells).for_each(|j| to.set_raw(slot(j), Complex::new(re.raw(j * stride), T::zero())));
            }
        }
    }

    /// The reverse of `load`.
    #[inline(always)]
    pub fn store<T: Real>(&self, to: Pointer<T>, from: &mut [Complex<T>], pitch: usize, slot: impl Fn(usize) -> usize) {
        let (from, stride) = (Pointer::over(from), self.stride);
        if self.is_side_by_side() {
            for j in 0..self.cells {
                let (row, from) = (to.from(self.starts[0] + j * stride).pairs(), from.from(slot(j)));
                (0..LINES / 2).for_each(|pair| row.set_raw(pair, from.raw(pair * pitch)));
            }
            return;
        }
        for line in (0..self.count).step_by(2) {
            let (from, re) = (from.from(line / 2 * pitch), to.from(self.starts[line]));
            if line + 1 < self.count {
                let im = to.from(self.starts[line + 1]);
                for j in 0..self.cells {
                    let value = from.raw(slot(j));
                    re.set_raw(j * stride, value.re);
                    im.set_raw(j * stride, value.im);
                }
            } else {
                (0..self.cells).for_each(|j| re.set_raw(j * stride, from.raw(slot(j)).re));
            }
        }
    }
}
