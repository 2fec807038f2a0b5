use crate::backend::cpu::common::outflow::leaving;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::Through;

impl Item for Through {
    #[inline(always)]
    fn item<T: Real>(k: &Through<Each<T>>, job: &Job, n: usize, results: &mut Results<f64>) {
        let (cell, s) = (k.table.index(n), job.grid.stride[k.axis]);
        let f = k.axis * job.grid.len + cell + k.side * s;
        let (open, here) = (k.aperture.get(f).abs(), k.phase.get(cell));
        let inflow = open * if k.side == 0 { k.velocity.get(f) } else { -k.velocity.get(f) };
        results[0] += inflow;
        let leaving = leaving(k.phase, &job.grid, cell, [k.axis, k.side], k.parting);
        results[1] += inflow * (0.5 + 0.5 * if inflow > 0.0 && k.returns == 0 { k.entering } else { leaving });
        if k.volume.get(cell) > 0.0 {
            let ((outer, inner), p) =
                (if k.side == 0 { (cell - s, cell + s) } else { (cell + s, cell - s) }, k.pressure.get(cell));
            let rise = if k.is_inlet != 0 {
                (p - k.pressure.get(inner)).only(k.volume.get(inner))
            } else {
                k.pressure.get(outer) - p
            };
            results[2] += open;
            results[3] += open * (p + 0.5 * rise);
            results[4] = results[4].max(here);
            results[5] = results[5].max(-here);
        }
    }
}
