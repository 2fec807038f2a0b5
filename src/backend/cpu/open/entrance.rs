//! source −= ρ u |u| where u points into the box.

use crate::backend::cpu::common::fluids::blend;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Entrance;

impl Item for Entrance {
    #[inline(always)]
    fn item<T: Real>(k: &Entrance<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let cell = k.table.index(n);
        let f = k.axis * job.grid.len + cell + k.side * job.grid.stride[k.axis];
        let u = k.velocity.get(f);
        let inwards = if k.side == 0 { u } else { -u }.max(0.0);
        k.source
            .set(f, k.source.get(f) - (blend(k.densities, k.phase.get(cell)) * inwards * u).only(k.aperture.get(f)));
    }
}
