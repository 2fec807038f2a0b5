//! Keeps C and u·∇C on the wall for the next step's friction, and gives Young's stress over the viscosity, L ∇C/μ.

use crate::backend::cpu::common::fluids::viscosity_of;
use crate::backend::cpu::common::probe::Probed;
use crate::backend::cpu::common::wall_law::{MEMORY, WallState};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Remember;

impl Item for Remember {
    #[inline(always)]
    fn item<T: Real>(k: &Remember<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let phase = |donor: usize| k.phase.get(donor);
        let probed @ Probed { wall, near, .. } =
            Probed::new(k.table, job, k.weights, k.points, n, phase, k.is_thin != 0);
        let (memory, components) = (k.memory.from(MEMORY * n), job.grid.dim * n..job.grid.dim * (n + 1));
        let state = WallState::new(job, memory, &probed, [k.thickness, k.gradient, k.elapsed]);
        let c = if k.elapsed == 0.0 { near } else { state.value };
        let to_wall = ((job.energy.slope(c) + 0.01) / (job.energy.slope(near) + 0.01)).clamp(0.3, 3.0);
        let (mut drift, mut square) = (0.0, 0.0);
        for component in components.clone() {
            let along = to_wall * k.slopes.get(component);
            drift += k.velocities.get(component) * along;
            square += along * along;
        }
        let viscosity = viscosity_of(k.viscosities, k.sharpness, k.harmonic, c);
        let stress =
            (k.gradient * state.imbalance / viscosity).within(k.speed_limit / (wall.slip * square.sqrt()).max(1e-12));
        for component in components {
            k.slopes.set(component, k.slopes.get(component) * to_wall * stress);
        }
        let friction = wall.friction * k.thickness;
        memory.set(0, c);
        memory.set(1, drift);
        memory.set(2, friction / (1.0 + friction * wall.slip * square / viscosity));
    }
}
