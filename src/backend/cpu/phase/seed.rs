//! Y₁ = weight · Y_euler in the band, and Y₀ = 0: the first Runge-Kutta-Legendre stage.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::phase::Seed;

impl Sweep for Seed {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Seed<On<V>>, _: &Job, i: usize, _: &mut ()) {
        let in_band = k.band.0.get(i / TILE) != 0.0;
        k.last.put(i, if in_band { (k.weight * k.euler.at(i)).only(k.volume.at(i)) } else { V::zero() });
        k.older.put(i, V::zero());
    }
}
