//! Steady single-phase flows between immersed walls. The gap, the density and the viscosity are 1.

use glam::{DVec2, Vec3Swizzles};

use crate::verify::harness::{Bench, centres, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const SLIP_LENGTH: f64 = 0.25;
const CELLS_ACROSS: [usize; 3] = [16, 32, 64];
/// What is left of the start by then is below 1e-6.
const END: f64 = 3.5;
/// An order of convergence counts as the second if it is above this.
const SECOND_ORDER: f64 = 1.8;

struct Flow {
    name: &'static str,
    case: &'static str,
    size: [f64; 2],
    /// How far a point lies across the gap, from 0 to 1, and the direction of the flow there.
    locate: fn(DVec2) -> (f64, DVec2),
    /// The exact speed that far across, for a slip length.
    speed: fn(f64, f64) -> f64,
}

/// It rises by 1 in 2, and so joins its own image in a periodic box.
const TILTED: Flow = Flow {
    name: "tilted_channel",
    case: "
        domain.body_force = [0.894427191, 0.447213595]
        liquid = { density = 1, viscosity = 1 }
        boundary = { x = 'periodic', y = 'periodic' }
        solid = [{ shape = 'formula', distance = '0.5 - abs(mod(y - x/2 + 0.013, 1.5) - 0.75) * 2/sqrt(5)' }]
        time.steps = 1",
    size: [3.0, 1.5],
    locate: |at| {
        let along = DVec2::new(2.0, 1.0).normalize();
        (0.5 + ((at.y - at.x / 2.0 + 0.013).rem_euclid(1.5) - 0.75) * along.x, along)
    },
    speed: |s, slip| 0.5 * (s * (1.0 - s) + slip),
};

/// Radii of 1 and 2, off the grid's lines of symmetry. The inner surface slides at 0.1.
const CYLINDERS: Flow = Flow {
    name: "cylinders",
    case: "
        domain.origin = [-2.113, -2.137]
        liquid = { density = 1, viscosity = 1 }
        solid = [
            { shape = 'sphere', center = [0, 0], radius = 1, velocity = ['-y/10', 'x/10'] },
            { shape = 'sphere', center = [0, 0], radius = 2, invert = true },
        ]
        time.steps = 1",
    size: [4.25, 4.25],
    locate: |at| (at.length() - 1.0, at.perp().normalize()),
    speed: |s, slip| {
        // u = a r + b/r. Navier's law makes the slip proportional to the shear rate, r d(u/r)/dr = −2b/r².
        let (radius, outer) = (1.0 + s, 0.25 * (1.0 - slip));
        let b = 0.1 / (1.0 + 2.0 * slip - outer);
        b * (1.0 / radius - outer * radius)
    },
};

impl Flow {
    /// The RMS error of the velocity over its RMS, and the speeds across the gap, in cells that no wall cuts.
    fn solve(&self, across: usize, slip: f64, bench: &Bench) -> Result<(f64, Vec<(f64, f64)>)> {
        let own = [
            format!("domain.size={:?}", self.size),
            format!("domain.cells={:?}", self.size.map(|side| side * across as f64)),
            format!("wetting.slip_length={slip}"),
        ];
        let mut simulation = bench.with(own).start(self.case)?;
        simulation.run_until(END)?;
        let (u, v) = (simulation.field(Quantity::Velocity(0))?, simulation.field(Quantity::Velocity(1))?);
        let fraction = simulation.field(Quantity::FluidFraction)?;
        let (mut error, mut size, mut profile) = (0.0, 0.0, Vec::new());
        for (i, centre) in centres(&simulation).into_iter().enumerate().filter(|&(i, _)| fraction[i] > 0.999) {
            let ((s, along), ours) = ((self.locate)(centre.xy()), DVec2::new(u[i], v[i]));
            let exact = (self.speed)(s, slip) * along;
            (error, size) = (error + ours.distance_squared(exact), size + exact.length_squared());
            profile.push((s, ours.dot(along)));
        }
        profile.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(((error / size).sqrt(), profile))
    }

    fn converges(&self, [coarse, middle, fine]: [usize; 3], bench: &Bench) -> Result<Report> {
        let (mut report, mut plot) = (Report::default(), Plot::new(self.name, "place across the gap", "speed"));
        for (label, slip) in [("no slip", 0.0), ("slip", SLIP_LENGTH)] {
            let (error, profile) = self.solve(middle, slip, bench)?;
            let fine_error = self.solve(fine, slip, bench)?.0;
            if slip == 0.0 {
                let order = (self.solve(coarse, slip, bench)?.0 / fine_error).ln() / (fine as f64 / coarse as f64).ln();
                let what = format!("no slip: order of the error, {coarse} to {fine} cells across");
                report.check(what, order, SECOND_ORDER, Bound::Above, "exact solution");
            } else {
                let what = |across: usize| format!("slip: relative RMS error, {across} cells across");
                report.check(what(middle), error, 0.0, Bound::Within(0.005), "exact solution");
                report.check(what(fine), fine_error, error, Bound::Below, "exact solution");
            }
            plot.ours(label, profile.iter().copied().step_by(1 + profile.len() / 100));
            plot.reference("exact", times(1.0, 16).into_iter().map(|s| (s, (self.speed)(s, slip))));
        }
        report.plots.push(plot);
        Ok(report)
    }
}

pub(crate) fn tilted(bench: &Bench) -> Result<Report> {
    TILTED.converges(CELLS_ACROSS, bench)
}

pub(crate) fn between_cylinders(bench: &Bench) -> Result<Report> {
    CYLINDERS.converges(CELLS_ACROSS, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_tilted_channel_converges() {
        assert_passes(tilted(&cpu()));
    }

    #[test]
    fn couette_flow_between_cylinders_converges() {
        assert_passes(between_cylinders(&cpu()));
    }
}
