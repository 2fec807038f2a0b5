//! See `shaders/common/outflow.wgsl`.

use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn leaving<T: Real>(
    phase: Pointer<T>,
    grid: &Grid,
    cell: usize,
    [axis, side]: [usize; 2],
    [sharpness, near, invader]: [f64; 3],
) -> f64 {
    let c = phase.get(cell);
    if sharpness == 0.0 || phase.get(grid.len + cell) < near {
        return c;
    }
    let inner = phase.get(if side == 0 { cell + grid.stride[axis] } else { cell - grid.stride[axis] });
    let sharp = (sharpness * c).within(c.abs().max(1.0));
    if (sharp - c) * invader > 0.0 || (inner - c) * c > 0.0 { c } else { sharp }
}
