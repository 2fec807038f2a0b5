//! The amplitude of a small standing wave between two viscous fluids that start at rest, after Prosperetti, Phys.
//! Fluids 24 (1981) 1217.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::case::Fluid;

/// The inversion integrates along Re s = `SHIFT` ω₀ in steps of `STEP` ω₀. That is good to 1e-4 until ω₀t = 30.
const SHIFT: f64 = 0.1;
const STEP: f64 = 0.04;
const TERMS: u32 = 5000;

pub(crate) struct Wave {
    pub fluids: [Fluid; 2],
    pub tension: f64,
    pub wavenumber: f64,
}

impl Wave {
    /// ω₀, the angular frequency without viscosity.
    pub fn frequency(&self) -> f64 {
        (self.tension * self.wavenumber.powi(3) / (self.fluids[0].density + self.fluids[1].density)).sqrt()
    }

    /// The Laplace transform of the amplitude.
    fn transform(&self, s: Complex64) -> Complex64 {
        let ([a, b], k) = (self.fluids, self.wavenumber);
        let [layer_a, layer_b] = self.fluids.map(|fluid| k - (k * k + s * fluid.density / fluid.viscosity).sqrt());
        let contrast = k * (b.viscosity - a.viscosity);
        let numerator = -a.density * b.density * s
            + contrast * (b.density * layer_a - a.density * layer_b)
            + contrast * contrast * layer_a * layer_b / s;
        let damping = 4.0 * k * numerator / ((a.density + b.density) * (b.density * layer_a + a.density * layer_b));
        (s + damping) / (s * (s + damping) + self.frequency().powi(2))
    }

    /// As a fraction of the first amplitude.
    pub fn amplitude(&self, time: f64) -> f64 {
        let frequency = self.frequency();
        // Less the undamped wave, the transform falls off fast enough for the trapezoidal rule.
        let term = |n: u32| {
            let s = frequency * Complex64::new(SHIFT, STEP * f64::from(n));
            ((self.transform(s) - s / (s * s + frequency * frequency)) * (s * time).exp()).re
        };
        (frequency * time).cos() + (0.5 * term(0) + (1..TERMS).map(term).sum::<f64>()) * STEP * frequency / PI
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are from the tables of the closed form in Basilisk's tests (S. Popinet and collaborators).
    #[test]
    fn the_inversion_gives_the_closed_form() {
        let liquid = Fluid { density: 1.0, viscosity: 0.018_257_175 };
        let air = Fluid { density: 0.0012, viscosity: liquid.viscosity * 1.8e-5 / 1.003e-3 };
        for (other, table) in [
            (liquid, [(4.06653, 0.60492), (10.8441, 0.30985), (20.3327, 0.10999)]),
            (air, [(3.7547, 0.67470), (10.0125, 0.43456), (18.7735, 0.21259)]),
        ] {
            let wave = Wave { fluids: [liquid, other], tension: 1.0, wavenumber: 2.0 * PI };
            for (phase, size) in table {
                assert!((wave.amplitude(phase / wave.frequency()).abs() - size).abs() < 1e-4, "{phase}");
            }
        }
    }
}
