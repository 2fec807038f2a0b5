//! The viscous term; see `shaders/common/stress.wgsl`.

use crate::backend::cpu::prelude::*;

pub trait Viscosity<V> {
    fn viscosity_at(&self, i: usize) -> V;

    /// The low and the high edge of a face, where they are stored.
    #[inline(always)]
    fn edges(&self, _entry: usize, _stride: usize) -> Option<(V, V)> {
        None
    }
}

#[inline(always)]
fn divergence<V: Lanes, const D: usize>(velocity: Vectors<V>, grid: &Grid, i: usize, ring: Ring<V>) -> V {
    let mut inflow = ring.net(0, velocity.at(i), velocity.at(i + 1));
    for a in 1..D {
        inflow = inflow - velocity.face_rise(a * grid.len + i + grid.stride[a], grid.stride[a]);
    }
    -inflow
}

#[inline(always)]
pub fn viscous_force<V: Lanes, const D: usize>(
    velocity: Vectors<V>,
    viscosity: &impl Viscosity<V>,
    grid: &Grid,
    i: usize,
    a: usize,
    c: f64,
) -> (V, V) {
    let (sa, own) = (grid.stride[a], a * grid.len + i);
    let (u, ahead, behind) = (velocity.at(own), viscosity.viscosity_at(i), viscosity.viscosity_at(i - sa));
    let ring = Ring::of(grid, i).face(a);
    let (outer, inner) = (ring.beside(a, 1.0, ahead), ring.beside(a, -1.0, behind));
    let mut force = (outer * (velocity.at(own + sa) - u) - inner * (u - velocity.at(own - sa))) * 2.0;
    if c != 0.0 {
        let here = Ring::of(grid, i);
        let spread = ahead * divergence::<V, D>(velocity, grid, i, here);
        force = force - (spread - behind * divergence::<V, D>(velocity, grid, i - sa, here.behind(a))) * c;
    }
    let mut size = (outer + inner) * (4.0 - 2.0 * c);
    if let Some(flare) = ring.flare(a) {
        let hoop = (ahead + behind) * flare * flare * 4.0;
        (force, size) = (force - hoop * u, size + hoop);
    }
    for b in 0..D {
        if b != a {
            let (sb, cross) = (grid.stride[b], b * grid.len + i);
            let (low, high) = match viscosity.edges((a + b) * grid.len + i, sb) {
                Some(edges) => edges,
                None => (
                    (ahead + behind + viscosity.viscosity_at(i - sb) + viscosity.viscosity_at(i - sb - sa)) * 0.25,
                    (ahead + behind + viscosity.viscosity_at(i + sb) + viscosity.viscosity_at(i + sb - sa)) * 0.25,
                ),
            };
            let (low, high) = (ring.beside(b, -1.0, low), ring.beside(b, 1.0, high));
            force = force + high * ((velocity.at(own + sb) - u) + velocity.face_rise(cross + sb, sa));
            force = force - low * ((u - velocity.at(own - sb)) + velocity.face_rise(cross, sa));
            let crossed = ((high - ahead * c).abs() + (low - ahead * c).abs())
                + ((high - behind * c).abs() + (low - behind * c).abs());
            size = size + ((high + low) * 2.0 + crossed);
        }
    }
    (force, size)
}

impl<V: Lanes> Viscosity<V> for V {
    #[inline(always)]
    fn viscosity_at(&self, _: usize) -> V {
        *self
    }

    #[inline(always)]
    fn edges(&self, _: usize, _: usize) -> Option<(V, V)> {
        Some((*self, *self))
    }
}

/// The same where the viscosity is uniform: μ (∇²u + (1 − c) ∇(∇·u)).
#[inline(always)]
pub fn uniform_force<V: Lanes, const D: usize>(
    velocity: Vectors<V>,
    viscosity: V,
    grid: &Grid,
    i: usize,
    a: usize,
    c: f64,
) -> (V, V) {
    if grid.is_round {
        return viscous_force::<V, D>(velocity, &viscosity, grid, i, a, c);
    }
    let (own, [x, y, z], flat) = (a * grid.len + i, grid.stride, Ring::of(grid, i));
    let twice = velocity.at(own) * 2.0;
    let mut sum =
        (velocity.at(own + x) + velocity.at(own - x) - twice) + (velocity.at(own + y) + velocity.at(own - y) - twice);
    // In a plane c is 1.
    if D == 3 {
        let swell =
            divergence::<V, D>(velocity, grid, i, flat) - divergence::<V, D>(velocity, grid, i - grid.stride[a], flat);
        sum = sum + ((velocity.at(own + z) + velocity.at(own - z) - twice) + swell * (1.0 - c));
    }
    (viscosity * sum, viscosity * (4.0 * D as f64 * (2.0 - c)))
}
