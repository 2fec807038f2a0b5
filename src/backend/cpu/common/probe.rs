//! A ghost cell's wall and probes; see `shaders/common/probe.wgsl` and `distance_probe.wgsl`.

use super::atanh::atanh_core;
use super::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::case::FreeEnergy;
use crate::geometry::WallPoint;

const PURE: f64 = 0.9995;
const FADING: f64 = 2e-3;
const GREATEST_BEND: f64 = 0.35;

#[inline(always)]
fn profile_gap(from: f64, to: f64) -> f64 {
    let (from, to) = (from.within(1.0), to.within(1.0));
    std::f64::consts::SQRT_2 * atanh_core(to - from, 1.0 + FADING - from * to)
}

pub struct Probed {
    energy: FreeEnergy,
    pub wall: WallPoint,
    pub near: f64,
    far: f64,
    /// How far up the profile [`Self::refine`] moves both.
    gaps: Option<[f64; 2]>,
}

impl Probed {
    #[inline(always)]
    pub fn new<T: Real>(
        table: Indices,
        job: &Job,
        weights: Pointer<T>,
        points: Pointer<T>,
        n: usize,
        phase: impl Fn(usize) -> f64,
        in_distance: bool,
    ) -> Self {
        let mut this = Self::rough(table, job, weights, points, n, phase, in_distance);
        this.refine();
        this
    }

    /// Still to be refined.
    #[inline(always)]
    pub fn rough<T: Real>(
        table: Indices,
        job: &Job,
        weights: Pointer<T>,
        points: Pointer<T>,
        n: usize,
        phase: impl Fn(usize) -> f64,
        in_distance: bool,
    ) -> Self {
        let stencil = Stencil::new(table, job, n);
        let wall = WallPoint::from_numbers(std::array::from_fn(|k| points.get(WallPoint::NUMBERS * n + k)));
        let donor = |k: usize| phase(stencil.donors.index(k));
        let first_far = stencil.terms.start + wall.near_terms;
        let terms = [stencil.terms.start..first_far, first_far..stencil.terms.end];
        let weighted = |probe: usize| terms[probe].clone().map(|k| weights.get(k) * donor(k)).sum::<f64>();
        let gap = |probe: usize, mean: f64| {
            // A lone donor is its own mean.
            let (terms, mut sum) = (if terms[probe].len() > 1 { terms[probe].clone() } else { 0..0 }, 0.0);
            for k in terms {
                sum += weights.get(k) * profile_gap(mean, donor(k));
            }
            sum
        };
        let near = weighted(0);
        let (far, gaps) = match (in_distance, near.abs() > PURE) {
            (false, _) => (weighted(1), None),
            (true, false) => {
                let far = weighted(1);
                (far, Some([gap(0, near), gap(1, far)]))
            }
            // Nothing reads the far probe then.
            (true, true) => (near, None),
        };
        Self { energy: job.energy, wall, near, far, gaps }
    }

    #[inline(always)]
    pub fn refine(&mut self) {
        if let Some([near, far]) = self.gaps.take() {
            (self.near, self.far) = (self.energy.shift(self.near, near), self.energy.shift(self.far, far));
        }
    }

    #[inline(always)]
    pub fn is_pure(&self) -> bool {
        self.near.abs() > PURE
    }

    #[inline(always)]
    pub fn continued_in_distance(&self, depth: f64, far_weight: f64, steepness: f64) -> f64 {
        self.energy.shift(self.near, self.distance_to(depth, far_weight, steepness))
    }

    /// From the near probe, in thicknesses.
    #[inline(always)]
    pub fn distance_to(&self, depth: f64, far_weight: f64, steepness: f64) -> f64 {
        let WallPoint { reach, far_reach, .. } = self.wall;
        let mut distance = (reach + depth) * steepness;
        if !self.is_pure() && far_weight != 0.0 {
            let straight = self.energy.shift(self.near, (reach - far_reach) * steepness);
            distance += far_weight * profile_gap(straight, self.far).within(GREATEST_BEND);
        }
        distance
    }

    #[inline(always)]
    pub fn continued(&self, depth: f64, steepness: f64) -> f64 {
        let near = self.energy.shift(self.near, (self.wall.reach + depth) * steepness);
        if self.wall.far_weight == 0.0 {
            return near;
        }
        near + self.wall.far_weight * (self.energy.shift(self.far, (self.wall.far_reach + depth) * steepness) - near)
    }
}
