//! τ·n on the sides of a solid, with τ = −(p − F) I − λ ∇C ∇C + μ (∇u + ∇uᵀ) and F = λ (ψ/ε² + ½|∇C|²).

use crate::backend::cpu::common::fluids::viscosity_of;
use crate::backend::cpu::common::lattice::lattice_density;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::Traction;

impl Item for Traction {
    #[inline(always)]
    fn item<T: Real>(k: &Traction<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let (face, code, grid) = (k.sides.index(2 * n), k.sides.index(2 * n + 1), &job.grid);
        let (a, i, b, side) = (face / grid.len, face % grid.len, code / 2, code % 2);
        let stress = if a == b {
            normal_stress(k, job, i - (1 - side) * grid.stride[a], a)
        } else {
            shear_stress(k, grid, i + side * grid.stride[b], a, b)
        };
        let viscosity = |cell: usize| viscosity_of(k.viscosities, k.sharpness, k.harmonic, k.phase.get(cell));
        let drag = k.drags.get(n) * 0.5 * (viscosity(i) + viscosity(i - grid.stride[a])) * k.velocity.get(face);
        k.tractions.set(n, if side == 0 { stress } else { -stress } + drag);
    }
}

fn normal_stress<T: Real>(k: &Traction<Each<T>>, job: &Job, i: usize, a: usize) -> f64 {
    let (grid, c) = (&job.grid, k.phase.get(i));
    let square = |b: usize| {
        let (below, above) = (c - k.phase.get(i - grid.stride[b]), k.phase.get(i + grid.stride[b]) - c);
        if b == a { -0.5 * below * above } else { 0.25 * (below * below + above * above) }
    };
    let bulk =
        if k.lattice > 0.0 { k.gradient * lattice_density(c, k.lattice) } else { k.bulk * job.energy.density(c) };
    let free = bulk + k.gradient * (0..grid.dim).map(square).sum::<f64>();
    let flare = if grid.is_round { 0.5 / grid.weight_of(i) } else { 0.0 };
    let rise = |b: usize| k.velocity.get(b * grid.len + i + grid.stride[b]) - k.velocity.get(b * grid.len + i);
    let divergence = (0..grid.dim).map(rise).sum::<f64>() + flare * (k.velocity.get(i) + k.velocity.get(i + 1));
    viscosity_of(k.viscosities, k.sharpness, k.harmonic, c) * (2.0 * rise(a) - k.trace * divergence) - k.pressure.get(i)
        + free
}

fn shear_stress<T: Real>(k: &Traction<Each<T>>, grid: &Grid, i: usize, a: usize, b: usize) -> f64 {
    let (sa, sb) = (grid.stride[a], grid.stride[b]);
    let c = [i, i - sa, i - sb, i - sa - sb].map(|cell| k.phase.get(cell));
    let viscosity = 0.25 * c.iter().map(|&c| viscosity_of(k.viscosities, k.sharpness, k.harmonic, c)).sum::<f64>();
    let rise =
        |axis: usize, stride: usize| k.velocity.get(axis * grid.len + i) - k.velocity.get(axis * grid.len + i - stride);
    viscosity * (rise(a, sb) + rise(b, sa))
        - 0.25 * k.gradient * (c[0] - c[1] + c[2] - c[3]) * (c[0] - c[2] + c[1] - c[3])
}
