//! Sets each ghost so that μ_f ε (∂C/∂t + u·∇C) = λ (∂C/∂n + cos θ √(2ψ)/ε) on its wall.

use crate::backend::cpu::common::probe::Probed;
use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::common::wall_law::{MEMORY, WallState, lever};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Contact;

const LEAST_SQUARED_SINE: f64 = 0.1;
const LEAST_SLOPE: f64 = 1e-3;

impl Item for Contact {
    #[inline(always)]
    fn item<T: Real>(k: &Contact<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let ghost = k.table.index(n);
        if k.running.get(ghost / TILE) == 0.0 || (k.still > 0.0 && k.predicted.get(ghost).abs() > k.still) {
            return;
        }
        let ahead = Stencil::ahead(k.table, job, n);
        k.phase.prefetch(ahead);
        k.change.prefetch(ahead);
        let phase = |donor: usize| k.phase.get(donor) + k.change.get(donor);
        let probed = Probed::new(k.table, job, k.weights, k.points, n, phase, k.is_thin != 0);
        let wall = &probed.wall;
        let WallState { mut steepness, imbalance, value } = match wall.is_dynamic() {
            true => WallState::new(job, k.memory.from(MEMORY * n), &probed, [k.thickness, k.gradient, k.elapsed]),
            false => WallState { steepness: wall.cosine / k.thickness, imbalance: 0.0, value: 0.0 },
        };
        let (arm, before) =
            (lever(wall) + wall.depth + wall.far_weight * (wall.far_reach - wall.reach), k.phase.get(ghost));
        if k.is_thin == 0 {
            let c = if k.is_straight != 0 {
                straight(job, &probed, steepness)
            } else {
                probed.continued(wall.depth, steepness)
            };
            return k.change.set(ghost, c - arm * imbalance - before);
        }
        if imbalance != 0.0 {
            let turn = imbalance / (job.energy.slope(value + 0.5 * lever(wall) * imbalance) + LEAST_SLOPE);
            steepness -= turn.within(2.0 / k.thickness);
        }
        let c = probed.continued_in_distance(wall.depth, wall.far_weight, steepness);
        if probed.is_pure() {
            return k.change.set(ghost, c - before);
        }
        let cosine = wall.cosine + 0.5 * wall.hysteresis;
        let (arm, squared_sine) = (arm.max(0.0), (1.0 - cosine * cosine).max(LEAST_SQUARED_SINE));
        let (rise, play) = (c - before, k.play * arm * job.energy.slope(c) / (k.thickness * squared_sine));
        k.change.set(ghost, (rise - rise.within(play)) / (1.0 + k.lag * wall.drag * arm));
    }
}

fn straight(job: &Job, &Probed { wall, near, .. }: &Probed, steepness: f64) -> f64 {
    let improve = |slope: f64, _| 0.5 * (slope + job.energy.slope(near + wall.reach * steepness * slope));
    near + (wall.reach + wall.depth) * steepness * (0..4).fold(job.energy.slope(near), improve)
}
