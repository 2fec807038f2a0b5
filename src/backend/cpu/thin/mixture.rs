//! The μ of two layers that meet at C = 0.

use crate::backend::cpu::common::fluids::{blend, pure};
use crate::backend::cpu::common::normal::Depths;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::thin::Mixture;

impl Sweep for Mixture {
    #[inline(always)]
    fn at<V: Lanes, const D: usize>(k: &Mixture<On<V>>, job: &Job, i: usize, _: &mut ()) {
        let (grid, depths) = (&job.grid, Depths::new(k.phase, k.phase, k.reach, &job.grid));
        if !is_read::<V, D>(k, grid, i - i % TILE) {
            return k.viscosity.put(i, pure(k.viscosities, k.phase.at(i)));
        }
        let here = depths.at(i);
        let (pure, is_mixed) = (pure(k.viscosities, here), -here.abs() + MIXED_DEPTH);
        if !is_mixed.any() {
            for n in 0..=D * (D - 1) / 2 {
                k.viscosity.put(n * grid.len + i, pure);
            }
            return;
        }
        let (mut sum, mut pairs) = (V::zero(), V::zero());
        for a in 0..D {
            let sa = grid.stride[a];
            let rise = depths.at(i + sa) - depths.at(i - sa);
            pairs = pairs + sum * rise * rise;
            sum = sum + rise * rise;
            for b in 0..a {
                let sb = grid.stride[b];
                let (behind, below, corner) = (depths.at(i - sa), depths.at(i - sb), depths.at(i - sa - sb));
                let (along, across) = ((here - behind) + (below - corner), (here - below) + (behind - corner));
                let (along, across) = (along * along, across * across);
                let inverse = V::one() / (along + across).at_least(4.0);
                let sheared = (along + across - along * across * inverse * 4.0) * inverse;
                let deepest = film(k, i).max(film(k, i - sa)).max(film(k, i - sb).max(film(k, i - sa - sb)));
                let depth = (here + behind + below + corner) * 0.25 - k.film_side * deepest;
                k.viscosity
                    .put((a + b) * grid.len + i, is_mixed.if_positive(layered(k.viscosities, depth, sheared), pure));
            }
        }
        let sheared = (pairs * 4.0 / (sum * sum).at_least(1.0)).min(V::one());
        let depth = here - k.film_side * film(k, i);
        k.viscosity.put(i, is_mixed.if_positive(layered(k.viscosities, depth, sheared), pure));
    }

    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(k: &Mixture<On<V>>, job: &Job, i: usize) {
        if k.band.0.get(i / TILE) != 0.0 {
            let (len, above) = (job.grid.len, i + job.grid.stride[D - 1]);
            k.phase.prefetch(above);
            k.phase.prefetch(len + above);
            for n in 1..=D * (D - 1) / 2 {
                k.viscosity.prefetch(n * len + i);
            }
        }
    }
}

#[inline(always)]
fn is_read<V: Lanes, const D: usize>(k: &Mixture<On<V>>, grid: &Grid, first: usize) -> bool {
    let mut marks = k.band.0.raw(first / TILE);
    for &s in &grid.stride[..D] {
        marks = marks + (k.band.0.raw((first - s) / TILE) + k.band.0.raw((first + TILE - 1 - s) / TILE));
    }
    marks.into() > 0.0
}

const MIXED_DEPTH: f64 = 2.5;
const MOST_HARMONIC: f64 = 0.7;

#[inline(always)]
fn film<V: Lanes>(k: &Mixture<On<V>>, i: usize) -> V {
    if k.film_side.first() == 0.0 { V::zero() } else { k.films.at(i) }
}

#[inline(always)]
fn layered<V: Lanes>(viscosities: PerFluid<V>, depth: V, sheared: V) -> V {
    let (linear, product) = (blend(viscosities, depth * 2.0), viscosities.liquid * viscosities.ambient);
    linear * (product / (product + sheared * (linear * blend(viscosities, depth * -2.0) - product) * MOST_HARMONIC))
}
