use crate::backend::cpu::common::outflow::leaving;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Admit;

impl Item for Admit {
    #[inline(always)]
    fn item<T: Real>(k: &Admit<Each<T>>, job: &Job, n: usize, _: &mut Results<f64>) {
        let cell = k.table.index(n);
        let f = k.axis * job.grid.len + cell + k.side * job.grid.stride[k.axis];
        let u = k.velocity.get(f);
        let flow = k.aperture.get(f).abs() * (u + 0.5 * k.ratio * (u - k.old_velocity.get(f)));
        let leaving = leaving(k.phase, &job.grid, cell, [k.axis, k.side], k.parting);
        k.flux.set(f, flow * if (flow > 0.0) == (k.side == 0) && k.returns == 0 { k.entering } else { leaving });
        k.conductance.set(f, 0.0);
    }
}
