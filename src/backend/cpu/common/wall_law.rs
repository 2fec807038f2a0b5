//! Hysteresis and contact-line friction; see `shaders/common/wall_law.wgsl`.

use super::probe::Probed;
use crate::backend::cpu::prelude::*;
use crate::geometry::WallPoint;

pub const MEMORY: usize = 3;

pub struct WallState {
    pub steepness: f64,
    pub imbalance: f64,
    pub value: f64,
}

#[inline(always)]
pub fn lever(wall: &WallPoint) -> f64 {
    wall.reach.max(0.5)
}

impl WallState {
    /// `memory` starts at this ghost's.
    #[inline(always)]
    pub fn new<T: Real>(
        job: &Job,
        memory: Pointer<T>,
        Probed { wall, near, .. }: &Probed,
        [thickness, gradient, elapsed]: [f64; 3],
    ) -> Self {
        let (carried, friction) = (memory.get(0) - elapsed * memory.get(1), memory.get(2));
        let at = |cosine: f64| job.energy.shift(*near, wall.reach * cosine / thickness);
        let (advancing, receding) = (at(wall.cosine), at(wall.cosine + wall.hysteresis));
        let range = receding - advancing;
        let fraction = if range > 1e-6 { ((carried - advancing) / range).clamp(0.0, 1.0) } else { 0.5 };
        let settled = advancing + fraction * (receding - advancing);
        let imbalance = (friction * (settled - carried) / (friction * lever(wall) + gradient * elapsed)).only(friction);
        Self {
            steepness: (wall.cosine + fraction * wall.hysteresis) / thickness,
            imbalance,
            value: settled - lever(wall) * imbalance,
        }
    }
}
