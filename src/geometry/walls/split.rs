//! An open face that lets in both fluids: the liquid where a formula is positive. Lengths are in cells.

use crate::case::{Domain, Formula};

/// Of a Fibonacci lattice, whose points are even over a square and also along each of its sides.
const POINTS: usize = 233;
const STRIDE: usize = 144;
/// Along each side of a patch, to see whether the dividing line crosses it.
const GLANCES: usize = 5;

pub(super) struct Split<'a> {
    pub formula: &'a Formula,
    pub domain: &'a Domain,
    pub axis: usize,
}

impl Split<'_> {
    /// C of what enters at a position.
    pub fn sign(&self, position: [f64; 3]) -> f64 {
        if self.formula.at(position) > 0.0 { 1.0 } else { -1.0 }
    }

    /// Even points on a square patch of the face; or its middle alone, if it has one fluid.
    pub fn points(&self, middle: [f64; 3], side: f64) -> Vec<[f64; 3]> {
        let Domain { dim, origin, size, .. } = *self.domain;
        let point = |fractions: [f64; 2]| {
            let mut point = middle;
            for (a, fraction) in (0..dim).filter(|&a| a != self.axis).zip(fractions) {
                let margin = 1e-6 * self.domain.spacing();
                let along = middle[a] + (fraction - 0.5) * (side * self.domain.spacing() - margin);
                point[a] = along.clamp(origin[a] + margin, origin[a] + size[a] - margin);
            }
            point
        };
        let glance = |n: usize| point([n % GLANCES, n / GLANCES].map(|n| n as f64 / (GLANCES - 1) as f64));
        if (0..GLANCES.pow(dim as u32 - 1)).all(|n| self.sign(glance(n)) == self.sign(middle)) {
            return vec![middle];
        }
        (0..POINTS).map(|n| point([n, n * STRIDE % POINTS].map(|n| (n as f64 + 0.5) / POINTS as f64))).collect()
    }

    /// The mean C over such points, by the flow through each if there is any.
    pub fn mean(&self, points: &[[f64; 3]], speed: impl Fn([f64; 3]) -> f64) -> f64 {
        let mean = |weight: &dyn Fn([f64; 3]) -> f64| {
            let sums = points.iter().map(|&point| (self.sign(point), weight(point).abs()));
            let (signed, total) = sums.fold((0.0, 0.0), |sum, (sign, weight)| (sum.0 + sign * weight, sum.1 + weight));
            signed / total
        };
        Some(mean(&speed)).filter(|mean| mean.is_finite()).unwrap_or_else(|| mean(&|_| 1.0))
    }
}
