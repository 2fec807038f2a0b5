//! Second-order Runge-Kutta-Legendre stages (Meyer, Balsara and Aslam 2014): s cheap stages cover a step that is
//! about s²/4 explicit ones long.

/// One stage of Y = last · Y₋₁ + older · Y₋₂ + slope · Δt F(Y₋₁) + start · Δt F(0).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Weights {
    pub last: f64,
    pub older: f64,
    pub slope: f64,
    pub start: f64,
}

/// The fewest stages that are stable for this product of step and spectral radius.
pub(crate) fn stages_for(stiffness: f64) -> usize {
    ((0.5 * ((9.0 + 8.0 * stiffness).sqrt() - 1.0)).ceil() as usize).max(3)
}

/// The fraction of the step that has passed at stage `j`.
pub(crate) fn time(j: usize, stages: usize) -> f64 {
    ((j * j + j - 2) as f64).max(4.0 / 3.0) / (stages * stages + stages - 2) as f64
}

/// The weights of stage `j` of `stages`, counted from 1.
pub(crate) fn weights(j: usize, stages: usize) -> Weights {
    let b = |j: f64| if j < 2.0 { 1.0 / 3.0 } else { (j * j + j - 2.0) / (2.0 * j * (j + 1.0)) };
    let (unit, n) = (4.0 / (stages * stages + stages - 2) as f64, j as f64);
    if j == 1 {
        return Weights { last: 0.0, older: 0.0, slope: b(1.0) * unit, start: 0.0 };
    }
    let last = (2.0 * n - 1.0) / n * b(n) / b(n - 1.0);
    Weights {
        last,
        older: -(n - 1.0) / n * b(n) / b(n - 2.0),
        slope: last * unit,
        start: -(1.0 - b(n - 1.0)) * last * unit,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What one step makes of y' = z y from y = 1.
    fn growth(z: f64, stages: usize) -> f64 {
        let stage = |(last, older): (f64, f64), w: Weights| {
            (w.last * last + w.older * older + w.slope * z * (1.0 + last) + w.start * z, last)
        };
        1.0 + (1..=stages).map(|j| weights(j, stages)).fold((0.0, 0.0), stage).0
    }

    #[test]
    fn second_order_and_stable_up_to_the_promised_stiffness() {
        for stiffness in [1.0, 30.0, 500.0] {
            let stages = stages_for(stiffness);
            assert!((growth(-0.01, stages) - f64::exp(-0.01)).abs() < 2e-7);
            assert!((0..=1000).all(|n| growth(-stiffness * f64::from(n) / 1000.0, stages).abs() <= 1.0 + 1e-12));
        }
    }
}
