//! r_coarse = Σ (r − Lz) over a coarse cell, and the first Jacobi step there.

use crate::backend::cpu::common::poisson::Operator;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::linear::Restrict;

const ROWS_AHEAD: usize = 4;

impl Row for Restrict {
    #[inline(always)]
    fn row<V: Lanes, const D: usize>(k: &Restrict<On<V>>, job: &Job, start: Coordinates, _: &mut ()) {
        if !job.grid.contains(start) {
            return;
        }
        let (fine, row, count) = (&job.other, job.grid.index(start), job.grid.cells[0]);
        let corner = fine.index(start.map(|x| 2 * x));
        let weight = <V::Element>::narrow(k.weight.first());
        let operator = Operator { conductance: k.conductance, inverse: k.inverse, plain: k.plain };
        for first in (0..count).step_by(TILE / 2) {
            let mut columns = [<V::Element>::narrow(0.0); TILE];
            for part in (0..TILE).step_by(V::COUNT) {
                let mut sum = V::zero();
                for child in 0..1 << (D - 1) {
                    let j = corner + 2 * first + part + (child & 1) * fine.stride[1] + (child >> 1) * fine.stride[2];
                    let ahead = (j + ROWS_AHEAD * fine.stride[1]).min(fine.len - TILE);
                    operator.prefetch::<D>(k.values, fine, ahead);
                    k.residual.prefetch(ahead);
                    let (product, inverse) = operator.across::<D>(k.values, fine, j);
                    sum = sum + (k.residual.at(j) - product).only(inverse);
                }
                Vectors::over(&mut columns).put(part, sum);
            }
            for x in 0..(count - first).min(TILE / 2) {
                let (i, sum) = (row + first + x, columns[2 * x] + columns[2 * x + 1]);
                k.coarse_residual.0.set_raw(i, sum);
                k.coarse_values.0.set_raw(i, weight * k.coarse_inverse.0.raw(i) * sum);
            }
        }
    }
}
