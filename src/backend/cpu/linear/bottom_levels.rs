//! 1 / diag L on each small level, and k_coarse = scale · Σ k_fine for the next.

use std::ops::Range;

use crate::backend::cpu::common::levels::{each_cell, level};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::BottomLevels;

impl Group for BottomLevels {
    #[inline(always)]
    fn groups<T: Real>(k: &BottomLevels<Each<T>>, job: &Job, _: Range<usize>) {
        let (dim, len, conductance) = (job.grid.dim, job.grid.len, k.conductance);
        for n in 0..=k.last {
            let fine = level(k.levels, job, n);
            each_cell(&fine, |_, i| {
                let sides = |a: usize| conductance.get(a * len + i) + conductance.get(a * len + i + fine.stride[a]);
                let sum: f64 = (0..dim).map(sides).sum();
                k.inverse.set(i, sum.recip().only(sum));
            });
            for a in (0..dim).filter(|_| n < k.last) {
                let mut faces = level(k.levels, job, n + 1);
                let scale = match (faces.cells[a], fine.cells[a]) {
                    (1, _) if k.periodic >> a & 1 == 1 => 0.0,
                    (_, 1) => 1.0,
                    _ => 0.5,
                };
                faces.cells[a] += 1;
                let (b, c) = (fine.stride[(a + 1) % dim], fine.stride[(a + 2) % dim]);
                each_cell(&faces, |here, i| {
                    let f = a * len + fine.index(std::array::from_fn(|x| (2 * here[x]).min(fine.cells[x] as isize)));
                    let sum: f64 = [0, b, c, b + c][..2 * dim - 2].iter().map(|step| conductance.get(f + step)).sum();
                    conductance.set(a * len + i, scale * sum);
                });
            }
        }
    }
}
