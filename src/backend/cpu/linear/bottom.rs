//! z ≈ L⁻¹ r by a whole V-cycle over the small levels.

use std::ops::Range;

use crate::backend::cpu::common::levels::{each_cell, level};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Bottom;

impl Group for Bottom {
    #[inline(always)]
    fn groups<T: Real>(k: &Bottom<Each<T>>, job: &Job, _: Range<usize>) {
        let level = |n: usize| Level { k, grid: level(k.levels, job, n) };
        for n in 0..k.last {
            level(n).relax(k.first, k.answer, k.strong);
            level(n).hand_down(&level(n + 1).grid);
        }
        level(k.last).relax(k.first, k.answer, k.strong);
        for _ in 0..k.pairs {
            level(k.last).relax(k.answer, k.first, k.gentle);
            level(k.last).relax(k.first, k.answer, k.strong);
        }
        for n in (0..=k.last).rev() {
            if n < k.last {
                level(n).hand_up(&level(n + 1).grid);
            }
            level(n).relax(k.answer, k.first, k.strong);
            level(n).relax(k.first, k.answer, k.gentle);
        }
    }
}

struct Level<'a, T: Real> {
    k: &'a Bottom<Each<T>>,
    grid: Grid,
}

impl<T: Real> Level<'_, T> {
    #[inline(always)]
    fn left(&self, values: Pointer<T>, here: Coordinates, i: usize) -> T {
        let (k, grid, own) = (self.k, &self.grid, values.raw(i));
        let mut sum = k.residual.raw(i);
        for (a, &x) in here.iter().enumerate().take(grid.dim) {
            let (s, f) = (grid.stride[a], a * grid.len + i);
            let period = (k.periodic >> a & 1) * grid.cells[a] * s;
            let below = i - s + if x == 0 { period } else { 0 };
            let above = i + s - if x as usize + 1 == grid.cells[a] { period } else { 0 };
            sum = sum
                - (k.conductance.raw(f) * (own - values.raw(below))
                    + k.conductance.raw(f + s) * (own - values.raw(above)));
        }
        if k.inverse.raw(i) > T::zero() { sum } else { T::zero() }
    }

    fn relax(&self, from: Pointer<T>, to: Pointer<T>, weight: f64) {
        each_cell(&self.grid, |here, i| {
            let inverse = self.k.inverse.raw(i);
            let next = from.raw(i) + T::narrow(weight) * inverse * self.left(from, here, i);
            to.set_raw(i, if inverse > T::zero() { next } else { T::zero() });
        });
    }

    fn hand_down(&self, coarse: &Grid) {
        let k = self.k;
        each_cell(coarse, |_, i| k.residual.set(i, 0.0));
        each_cell(&self.grid, |here, i| {
            let parent = coarse.index(here.map(|x| x / 2));
            k.residual.set_raw(parent, k.residual.raw(parent) + self.left(k.answer, here, i));
        });
        each_cell(coarse, |_, i| k.first.set(i, k.gentle * k.inverse.get(i) * k.residual.get(i)));
    }

    fn hand_up(&self, coarse: &Grid) {
        let answer = self.k.answer;
        each_cell(&self.grid, |here, i| {
            answer.set_raw(i, answer.raw(i) + answer.raw(coarse.index(here.map(|x| x / 2))))
        });
    }
}
