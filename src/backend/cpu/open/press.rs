//! u += weight · rise / ρ over the half cell behind a pressure face.

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Press;

impl Item for Press {
    #[inline(always)]
    fn item<T: Real>(k: &Press<Each<T>>, _: &Job, n: usize, _: &mut ()) {
        let f = k.table.index(n);
        let open = k.aperture.get(f).abs();
        k.velocity.set(f, k.velocity.get(f) + (k.weight * k.rises.get(n) * k.conductance.get(f) / open).only(open));
    }
}
