//! The free energy of a thin interface; see `shaders/common/lattice.wgsl` and `lattice_energy.wgsl`.

use super::atanh::atanh_core;
use crate::backend::cpu::prelude::*;

#[inline(always)]
pub fn lattice_force<N: Number>(c: N, lattice: N) -> N {
    let x = c.within(N::one());
    let well = lattice * (N::one() - x * x);
    x * well * -2.0 / (well + 1.0) + lattice * (c - x) * 4.0
}

#[inline(always)]
pub fn lattice_density<N: Number>(c: N, lattice: N) -> N {
    let x = c.within(N::one());
    let well = N::one() - x * x;
    well - atanh_core(lattice * well, lattice * well + 2.0) * 2.0 / lattice + lattice * (c - x) * (c - x) * 2.0
}

#[inline(always)]
pub fn isotropic_laplacian<V: Lanes, const D: usize>(values: Vectors<V>, grid: &Grid, i: usize) -> V {
    let twice = values.at(i) * 2.0;
    let (mut sides, mut corners) = (V::zero(), V::zero());
    for a in 0..D {
        let sa = grid.stride[a];
        sides = sides + (values.at(i + sa) + values.at(i - sa) - twice);
        for &sb in &grid.stride[..a] {
            corners = corners
                + ((values.at(i + sa + sb) + values.at(i - sa - sb) - twice)
                    + (values.at(i + sa - sb) + values.at(i - sa + sb) - twice));
        }
    }
    if let Some(flare) = Ring::<V>::of(grid, i).flare(0) {
        let s = grid.stride[1];
        let beside = (values.at(i + s + 1) - values.at(i + s - 1)) + (values.at(i - s + 1) - values.at(i - s - 1));
        corners = corners + flare * ((values.at(i + 1) - values.at(i - 1)) * 4.0 + beside);
    }
    sides * ((4 - D) as f64 / 3.0) + corners * (1.0 / 6.0)
}
