//! F = A u C_upstream through an open face, with u at mid-step.

use crate::backend::cpu::common::band::LEFT_OUT;
use crate::backend::cpu::common::outflow::Outflow;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Admit;

impl Item for Admit {
    #[inline(always)]
    fn item<T: Real>(k: &Admit<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let cell = k.table.index(n);
        let f = k.axis * job.grid.len + cell + k.side * job.grid.stride[k.axis];
        let u = k.velocity.get(f);
        let flow = k.aperture.get(f).abs() * (u + 0.5 * k.ratio * (u - k.old_velocity.get(f)));
        let Admit { phase, sharpness, least_nearness, invader, returns, is_plate, axis, side, .. } = *k;
        let entering = k.entering.get(n);
        let outflow = Outflow { phase, entering, sharpness, least_nearness, invader, returns, is_plate, axis, side };
        k.flux.set(f, flow * outflow.passing(&job.grid, cell, (flow > 0.0) == (k.side == 0)));
        k.drift.set(f, LEFT_OUT);
    }
}
