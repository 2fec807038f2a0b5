//! The integrals of ½(1 ± C) times 1, x and u; of ½|∇C|; of ½ρ|u|²; and of λ (ψ/ε² + ½|∇C|²).

use crate::backend::cpu::common::lattice::lattice_density;
use crate::backend::cpu::common::speed::squared_speed;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::measure::{Integrals, IntegralsResults};

impl Row for Integrals {
    #[inline(always)]
    fn row<V: Lanes, const D: usize>(
        k: &Integrals<On<V>>,
        job: &Job,
        start: Coordinates,
        results: &mut IntegralsResults<V>,
    ) {
        let grid = &job.grid;
        if !grid.contains(start) {
            return;
        }
        let [_, y, z] = grid.placed(start.map(|x| x as f64 + 0.5));
        for x in (0..grid.cells[0]).step_by(V::COUNT) {
            let i = grid.index(start) + x;
            let position = [V::counting() + (x as f64 + 0.5), V::splat(y), V::splat(z)];
            let volume = k.volume.at(i).only(V::splat(grid.cells[0] as f64) - position[0]);
            let ring = Ring::at(grid, position[0]);
            let (size, open, c) = (ring.weigh(volume.at_least(0.0)), volume.abs(), k.phase.at(i));
            let (liquid, ambient) = ((c * 0.5 + 0.5).only(open), (c * -0.5 + 0.5).only(open));
            let enclosed = (k.sharpness * c * 0.5 + 0.5).at_least(0.0).min(V::one()).only(open);
            let (mut central, mut sided, mut kinetic) = (V::zero(), V::zero(), V::zero());
            for (a, &x) in position.iter().enumerate().take(D) {
                let (s, f) = (grid.stride[a], a * grid.len + i);
                let (below, above) = (k.phase.face_rise(i, s), k.phase.face_rise(i + s, s));
                central = central + (below + above) * (below + above) * 0.25;
                sided = sided + ring.net(a, below * below, -above * above) * 0.5;
                let mut flow = V::zero();
                for (face, halves) in [(f, -1.0), (f + s, 1.0)] {
                    let (aperture, u) = (ring.weigh(ring.beside(a, halves, k.aperture.at(face))), k.velocity.at(face));
                    flow = flow + aperture.abs() * u * 0.5;
                    kinetic = kinetic + (aperture * u * u * 0.25).only(aperture);
                }
                results.liquid_moment[a] = results.liquid_moment[a] + size * liquid * x;
                results.ambient_moment[a] = results.ambient_moment[a] + size * ambient * x;
                results.liquid_motion[a] = results.liquid_motion[a] + liquid * flow;
                results.ambient_motion[a] = results.ambient_motion[a] + ambient * flow;
                results.enclosed_motion[a] = results.enclosed_motion[a] + enclosed * flow;
            }
            let fraction = liquid.at_least(0.0).min(V::one());
            results.liquid = results.liquid + size * liquid;
            results.ambient = results.ambient + size * ambient;
            results.interface_area = results.interface_area + size * central.sqrt() * 0.5;
            results.kinetic_energy = results.kinetic_energy
                + ((fraction * k.liquid_density + (V::one() - fraction) * k.ambient_density) * kinetic).only(open);
            let free = match k.lattice.first() > 0.0 {
                true => k.gradient * (lattice_density(c, k.lattice) + sided * 0.5 - twist::<V, D>(k.phase, grid, i)),
                false => k.bulk * job.energy.density(c) + k.gradient * sided * 0.5,
            };
            results.free_energy = results.free_energy + size * free;
            results.squared_speed =
                results.squared_speed.max(squared_speed::<V, D>(k.velocity, k.aperture, grid, i).only(size));
        }
    }
}

#[inline(always)]
fn twist<V: Lanes, const D: usize>(phase: Vectors<V>, grid: &Grid, i: usize) -> V {
    let mut sum = V::zero();
    for a in 0..D {
        for &sb in &grid.stride[..a] {
            let sa = grid.stride[a];
            for corner in [i, i + sa, i + sb, i + sa + sb] {
                let mixed = phase.face_rise(corner, sa) - phase.face_rise(corner - sb, sa);
                sum = sum + mixed * mixed;
            }
        }
    }
    sum * (1.0 / 48.0)
}
