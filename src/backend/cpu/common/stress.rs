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
pub fn viscous_force<V: Lanes, const D: usize>(
    velocity: Vectors<V>,
    viscosity: &impl Viscosity<V>,
    grid: &Grid,
    i: usize,
    a: usize,
) -> (V, V) {
    let (sa, own) = (grid.stride[a], a * grid.len + i);
    let (u, ahead, behind) = (velocity.at(own), viscosity.viscosity_at(i), viscosity.viscosity_at(i - sa));
    let ring = Ring::of(grid, i).face(a);
    let (outer, inner) = (ring.beside(a, 1.0, ahead), ring.beside(a, -1.0, behind));
    let mut force = (outer * (velocity.at(own + sa) - u) - inner * (u - velocity.at(own - sa))) * 2.0;
    let mut diagonal = (outer + inner) * 2.0;
    if let Some(flare) = ring.flare(a) {
        let hoop = (ahead + behind) * flare * flare * 4.0;
        (force, diagonal) = (force - hoop * u, diagonal + hoop);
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
            diagonal = diagonal + high + low;
        }
    }
    (force, diagonal)
}
