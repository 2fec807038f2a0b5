//! Chebyshev acceleration of Jacobi's method. It needs no dot products, only bounds on the spectrum.

use std::f64::consts::FRAC_PI_2;

/// For a scaled matrix whose eigenvalues reach up to 1. Its polynomial has its first root on the lowest, so that mode
/// comes out exact. That keeps a time step second order, however much is left of the others.
#[derive(Clone, Copy)]
pub(crate) struct Chebyshev {
    pub iterations: usize,
    centre: f64,
    radius: f64,
}

impl Chebyshev {
    fn new(lowest: f64, iterations: usize) -> Self {
        let radius = (1.0 - lowest) / (1.0 + (FRAC_PI_2 / iterations as f64).cos());
        Self { iterations, centre: 1.0 - radius, radius }
    }

    /// The shortest that shrinks any error by this factor.
    pub fn shrinking(lowest: f64, reduction: f64) -> Self {
        let is_short =
            |it: &Self| it.iterations as f64 * (it.centre / it.radius).max(1.0).acosh() < reduction.recip().acosh();
        let mut this = Self::new(lowest, (lowest.recip().sqrt() as usize).max(1));
        while is_short(&this) {
            this = Self::new(lowest, this.iterations + 1);
        }
        this
    }

    /// For each iteration, the factors in x' = x + momentum · (x − x_before) + weight · (Jacobi's correction).
    pub fn factors(self) -> impl Iterator<Item = (f64, f64)> {
        let Self { iterations, centre, radius } = self;
        let later = std::iter::repeat(()).scan(radius / centre, move |ratio, ()| {
            let divisor = 2.0 * centre - radius * *ratio;
            Some((std::mem::replace(ratio, radius / divisor) * *ratio, 2.0 / divisor))
        });
        std::iter::once((0.0, 1.0 / centre)).chain(later).take(iterations)
    }
}

#[cfg(test)]
mod tests {
    use super::Chebyshev;

    #[test]
    fn every_mode_shrinks_as_promised_and_the_lowest_vanishes() {
        for (lowest, reduction) in [(0.003, 1e-3), (0.4, 0.2), (0.99, 0.1), (1.0, 0.1)] {
            let left = |eigenvalue: f64| {
                let step = |(x, before): (f64, f64), (momentum, weight): (f64, f64)| {
                    (x + momentum * (x - before) - weight * eigenvalue * x, x)
                };
                Chebyshev::shrinking(lowest, reduction).factors().fold((1.0, 0.0), step).0.abs()
            };
            assert!(left(lowest) < 1e-12);
            assert!((0..=300).all(|n| left(lowest + (1.0 - lowest) * f64::from(n) / 300.0) <= reduction));
        }
    }
}
