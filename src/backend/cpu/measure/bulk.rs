//! ∫ w dV and ∫ w p dV for each fluid, where w rises from 0 to 1 between |C| = 0.9 and 0.95.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::{Bulk, BulkResults};

impl Sweep for Bulk {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Bulk<On<V>>, job: &Job, i: usize, results: &mut BulkResults<V>) {
        let (size, c, p) =
            (Ring::of(&job.grid, i).weigh(k.volume.at(i).at_least(0.0)), k.phase.at(i), k.pressure.at(i));
        let (liquid, ambient) = (size * purity(c), size * purity(-c));
        results.liquid = results.liquid + liquid;
        results.ambient = results.ambient + ambient;
        results.liquid_pressure = results.liquid_pressure + liquid * p;
        results.ambient_pressure = results.ambient_pressure + ambient * p;
    }
}

#[inline(always)]
fn purity<V: Lanes>(c: V) -> V {
    ((c - 0.9) * 20.0).at_least(0.0).min(V::one())
}
