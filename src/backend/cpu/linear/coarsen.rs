//! k_coarse = scale · Σ k_fine, over the fine faces that a coarse one covers.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Coarsen;

impl Row for Coarsen {
    #[inline(always)]
    fn row<V: Lanes, const D: usize>(k: &Coarsen<On<V>>, job: &Job, start: Coordinates, _: &mut ()) {
        let (grid, fine) = (&job.other, k.fine.0);
        let corner = grid.index(std::array::from_fn(|a| (2 * start[a]).min(grid.cells[a] as isize)));
        let (row, count) = (job.grid.index(start), job.grid.cells[0]);
        for a in 0..D {
            if (1..D).all(|b| b == a || start[b] < job.grid.cells[b] as isize) {
                let (b, c) = (grid.stride[(a + 1) % D], grid.stride[(a + 2) % D]);
                let scale = <V::Element>::narrow(k.scale[a].first());
                for x in 0..count + usize::from(a == 0) {
                    let f = a * grid.len + corner + (2 * x).min(grid.cells[0]);
                    let mut sum = fine.raw(f) + fine.raw(f + b);
                    if D == 3 {
                        sum = sum + (fine.raw(f + c) + fine.raw(f + b + c));
                    }
                    k.coarse.0.set_raw(a * job.grid.len + row + x, scale * sum);
                }
            }
        }
    }
}
