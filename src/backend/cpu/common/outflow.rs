//! What crosses an open face; see `shaders/common/outflow.wgsl`.

use crate::backend::cpu::prelude::*;

const FULL_RISE: f64 = 0.25;

pub struct Outflow<T> {
    pub phase: Pointer<T>,
    pub entering: f64,
    pub sharpness: f64,
    pub least_nearness: f64,
    pub invader: f64,
    pub returns: usize,
    pub is_plate: usize,
    pub axis: usize,
    pub side: usize,
}

impl<T: Real> Outflow<T> {
    #[inline(always)]
    fn leaving(&self, grid: &Grid, cell: usize) -> f64 {
        let (c, stride) = (self.phase.get(cell), grid.stride[self.axis]);
        if self.sharpness == 0.0 || self.phase.get(grid.len + cell) < self.least_nearness {
            return c;
        }
        let inner = self.phase.get(if self.side == 0 { cell + stride } else { cell - stride });
        let sharp = (self.sharpness * c).within(c.abs().max(1.0));
        let share = ((c.abs() - c.signum() * inner) / (FULL_RISE * (1.0 - c.abs()).max(1e-6))).clamp(0.0, 1.0);
        if (sharp - c) * self.invader > 0.0 { c } else { c + share * (sharp - c) }
    }

    #[inline(always)]
    pub fn passing(&self, grid: &Grid, cell: usize, is_inwards: bool) -> f64 {
        if self.is_plate != 0 || (is_inwards && self.returns == 0) { self.entering } else { self.leaving(grid, cell) }
    }
}
