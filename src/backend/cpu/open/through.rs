//! Σ A u, Σ A u ½(1 + C) and ∫ p dS over an open face.

use crate::backend::cpu::common::outflow::Outflow;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::open::{Through, ThroughResults};

impl Item for Through {
    #[inline(always)]
    fn item<T: Real>(k: &Through<Each<T>>, job: &Job, n: usize, results: &mut ThroughResults<f64>) {
        let (cell, s) = (k.table.index(n), job.grid.stride[k.axis]);
        let f = k.axis * job.grid.len + cell + k.side * s;
        let radius = job.grid.weight_of(cell + k.side * s) - if job.grid.is_round && k.axis == 0 { 0.5 } else { 0.0 };
        let (open, here) = (radius * k.aperture.get(f).abs(), k.phase.get(cell));
        let inflow = open * if k.side == 0 { k.velocity.get(f) } else { -k.velocity.get(f) };
        results.inflow += inflow;
        let Through { phase, sharpness, least_nearness, invader, returns, is_plate, axis, side, .. } = *k;
        let entering = k.entering.get(n);
        let outflow = Outflow { phase, entering, sharpness, least_nearness, invader, returns, is_plate, axis, side };
        results.liquid_inflow += inflow * (0.5 + 0.5 * outflow.passing(&job.grid, cell, inflow > 0.0));
        if k.volume.get(cell) > 0.0 {
            let ((outer, inner), p) =
                (if k.side == 0 { (cell - s, cell + s) } else { (cell + s, cell - s) }, k.pressure.get(cell));
            let rise = if k.is_inlet != 0 {
                (p - k.pressure.get(inner)).only(k.volume.get(inner))
            } else {
                k.pressure.get(outer) - p
            };
            results.area += open;
            results.pressure += open * (p + 0.5 * rise);
            results.liquid = results.liquid.max(here);
            results.ambient = results.ambient.max(-here);
        }
    }
}
