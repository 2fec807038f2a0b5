//! What the 3D view sees of the fields; see `shaders/common/scene.wgsl`.

use glam::{I64Vec3, Vec2, Vec4};

use crate::backend::cpu::prelude::*;

pub struct Scene<'a, T> {
    phase: Pointer<T>,
    /// Empty without solids.
    levels: &'a [i16],
    side: f32,
    /// The entry of cell (−1, −1, −1).
    corner: usize,
    pub stride: [usize; 3],
    pub cells: I64Vec3,
}

impl<'a, T: Real> Scene<'a, T> {
    #[inline(always)]
    pub fn new(grid: &Grid, phase: Pointer<T>, levels: &'a Indices, side: f64, has_solids: usize) -> Self {
        Self {
            phase,
            levels: if has_solids == 0 { &[] } else { bytemuck::cast_slice(levels.as_slice()) },
            side: side as f32,
            corner: grid.index([-1; 3]),
            stride: grid.stride,
            cells: grid.cells.map(|n| n as i64).into(),
        }
    }

    #[inline(always)]
    pub fn fluid(&self, i: usize) -> f32 {
        self.side * self.phase.get(i) as f32
    }

    #[inline(always)]
    pub fn pore(&self, i: usize) -> f32 {
        self.levels.get(i).map_or(1.0, |&level| f32::from(level) * (1.0 / 32767.0))
    }

    #[inline(always)]
    pub fn at(&self, i: usize) -> Vec2 {
        Vec2::new(self.fluid(i), self.pore(i))
    }

    /// Each component in a square of four cells across z, the lowest of which is `i`.
    #[inline(always)]
    pub fn square(&self, i: usize) -> [Vec4; 2] {
        let entries = [i, i + 1, i + self.stride[1], i + self.stride[1] + 1];
        let fluid = self.side * Vec4::from(entries.map(|i| self.phase.get(i) as f32));
        if self.levels.len() <= entries[3] {
            return [fluid, Vec4::ONE];
        }
        // SAFETY: the last of the four is the largest.
        let levels = entries.map(|i| f32::from(unsafe { *self.levels.get_unchecked(i) }));
        [fluid, Vec4::from(levels) * (1.0 / 32767.0)]
    }

    #[inline(always)]
    pub fn entry_before(&self, cell: I64Vec3) -> usize {
        self.corner + cell.x as usize + cell.y as usize * self.stride[1] + cell.z as usize * self.stride[2]
    }

    #[inline(always)]
    pub fn brick_counts(&self, brick: usize) -> I64Vec3 {
        self.cells.map(|n| i64::from((n as u32).div_ceil(brick as u32)))
    }
}
