use crate::backend::cpu::common::probe::Probed;

use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::Wetting;

impl Item for Wetting {
    #[inline(always)]
    fn item<T: Real>(k: &Wetting<Each<T>>, job: &Job, n: usize, results: &mut Results<f64>) {
        let probed @ Probed { wall, .. } =
            Probed::new(k.table, job, k.weights, k.points, n, |donor| k.phase.get(donor), k.is_thin != 0);
        let cosine = wall.cosine + 0.5 * wall.hysteresis;
        let (near, far) = (wall.reach * wall.reach, wall.far_reach * wall.far_reach);
        let share = if k.is_thin != 0 && far > near { -near / (far - near) } else { 0.0 };
        let c = probed.continued_in_distance(0.0, share, cosine / k.thickness);
        let t = (0.5 + c / 1.4).clamp(0.0, 1.0);
        results[0] += wall.area * t * t * (3.0 - 2.0 * t);
        results[1] -= wall.area * cosine * job.energy.adhesion(c);
    }
}
