//! u* = u + Δt (a + ½r (a − a_before)) − Δt ∇p/ρ, with a = −u·∇u + (∇·(μ(∇u + ∇uᵀ)) + φ∇C + f)/ρ + g.

use crate::backend::cpu::common::fluids::{blend, viscosity_of};
use crate::backend::cpu::common::push::Old;
use crate::backend::cpu::common::stress::{Viscosity, viscous_force};
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::paper::Predict;

impl Sweep for Predict {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Predict<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let grid = &job.grid;
        let whole = if k.is_explicit != 0 { V::one() } else { V::zero() };
        let old = Old { pressure: k.pressure, densities: k.densities, carry: k.carry, step: k.step };
        each_axis!(D, |a| {
            let (f, sa) = (a * grid.len + i, grid.stride[a]);
            let u = k.velocity.at(f);
            let lightness =
                V::splat(2.0) / (blend(k.densities, k.phase.at(i)) + blend(k.densities, k.phase.at(i - sa)));
            let mut advection = V::zero();
            for b in 0..D {
                let s = grid.stride[b];
                advection = advection + carrying(k, grid, [i + s, i], [a, b], lightness) * (k.velocity.at(f + s) - u);
                advection = advection + carrying(k, grid, [i, i], [a, b], lightness) * (u - k.velocity.at(f - s));
            }
            let capillary = k.potential.face_mean(i, sa) * k.phase.face_rise(i, sa);
            let viscous = viscous_force::<V, D>(k.velocity, k, grid, i, a, 0.0).0 * lightness;
            let now = (capillary + k.body_force[a]) * lightness + k.gravity[a] - advection * 0.25 + whole * viscous;
            let mean = now + k.ratio * 0.5 * (now - k.rate.at(f)) + (V::one() - whole) * viscous;
            let (next, aperture) =
                (whole * u + k.step * mean + k.pushed * old.push(grid, i, a, lightness, whole), k.aperture.at(f));
            k.rate.put(f, now.only(aperture));
            k.next.put(f, next.only(aperture));
        });
    }
}

impl<V: Lanes> Viscosity<V> for Predict<On<V>> {
    #[inline(always)]
    fn viscosity_at(&self, i: usize) -> V {
        viscosity_of(self.viscosities, self.sharpness, self.harmonic, self.phase.at(i))
    }
}

#[inline(always)]
fn potential_rise<V: Lanes>(potential: Vectors<V>, i: usize, stride: usize) -> V {
    potential.face_rise(i, stride).only(potential.at(i).abs().min(potential.at(i - stride).abs()))
}

#[inline(always)]
fn carrying<V: Lanes>(k: &Predict<On<V>>, grid: &Grid, [i, own]: [usize; 2], [a, b]: [usize; 2], lightness: V) -> V {
    let (f, sa, sb) = (b * grid.len + i, grid.stride[a], grid.stride[b]);
    let speed = k.velocity.at(f) + k.velocity.at(f - sa);
    if k.is_explicit != 0 {
        return speed;
    }
    let [high, low] = if a == b { [own; 2] } else { [i, i - sa] };
    let rise = potential_rise(k.potential, high, sb) + potential_rise(k.potential, low, sb);
    speed - (k.diffusion * rise * lightness).within(k.speed_limit * 2.0)
}
