//! The small levels of the multigrid; see `shaders/common/levels.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn level(levels: Indices, job: &Job, n: usize) -> Grid {
    let [x, y, z, row, plane, origin] = std::array::from_fn(|t| levels.index(6 * n + t));
    Grid { cells: [x, y, z], stride: [1, row, plane], origin, ..job.grid }
}

#[inline(always)]
pub fn each_cell(grid: &Grid, mut visit: impl FnMut(Coordinates, usize)) {
    for z in 0..grid.cells[2] as isize {
        for y in 0..grid.cells[1] as isize {
            (0..grid.cells[0] as isize).for_each(|x| visit([x, y, z], grid.index([x, y, z])));
        }
    }
}
