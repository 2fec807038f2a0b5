//! The old pressure's part in a step; see `shaders/common/push.wgsl`.

use crate::backend::cpu::prelude::*;

pub struct Old<V: Lanes> {
    pub pressure: Vectors<V>,
    pub densities: PerFluid<V>,
    pub carry: V,
    pub step: V,
}

impl<V: Lanes> Old<V> {
    #[inline(always)]
    pub fn push(&self, grid: &Grid, i: usize, a: usize, lightness: V, whole: V) -> V {
        let carried = self.carry * self.pressure.face_rise(grid.len + i, grid.stride[a]);
        let least = self.densities.liquid.min(self.densities.ambient);
        whole * carried - (least * carried + self.step * self.pressure.face_rise(i, grid.stride[a])) * lightness
    }
}
