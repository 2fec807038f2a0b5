//! ∫ H(C) dS over the walls, with H a smooth step, and their energy −∫ cos θ g(C) dS, with g' ∝ √(2ψ).

use crate::backend::cpu::common::probe::Probed;

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::{Wetting, WettingResults};

impl Item for Wetting {
    #[inline(always)]
    fn item<T: Real>(k: &Wetting<Each<T>>, job: &Job, n: usize, results: &mut WettingResults<f64>) {
        let probed @ Probed { wall, .. } =
            Probed::new(k.table, job, k.weights, k.points, n, |donor| k.phase.get(donor), k.is_thin != 0);
        let cosine = wall.cosine + 0.5 * wall.hysteresis;
        let (near, far) = (wall.reach * wall.reach, wall.far_reach * wall.far_reach);
        let far_weight = if k.is_thin != 0 && far > near { -near / (far - near) } else { 0.0 };
        let c = probed.continued_in_distance(0.0, far_weight, cosine / k.thickness);
        let t = (0.5 + c / 1.4).clamp(0.0, 1.0);
        results.area += wall.area * t * t * (3.0 - 2.0 * t);
        results.energy -= wall.area * cosine * job.energy.adhesion(c);
    }
}
