//! z += z_coarse, which is constant over each coarse cell.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Prolong;

impl Row for Prolong {
    #[inline(always)]
    fn row<V: Lanes, const D: usize>(k: &Prolong<On<V>>, job: &Job, start: Coordinates, _: &mut ()) {
        if !job.grid.contains(start) {
            return;
        }
        let (values, coarse) =
            (k.values.0.from(job.grid.index(start)), k.coarse.0.from(job.other.index(start.map(|x| x / 2))));
        let count = job.grid.cells[0];
        for first in (0..count / TILE * TILE).step_by(TILE) {
            let mut spread: [V::Element; TILE] = std::array::from_fn(|x| coarse.raw(first / 2 + x / 2));
            for part in (0..TILE).step_by(V::COUNT) {
                Vectors(values).put(
                    first + part,
                    Vectors::<V>(values).at(first + part) + Vectors::<V>::over(&mut spread).at(part),
                );
            }
        }
        for x in count / TILE * TILE..count {
            values.set_raw(x, values.raw(x) + coarse.raw(x / 2));
        }
    }
}
