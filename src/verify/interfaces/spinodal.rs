//! Benchmark 1 of PFHub (CHiMaD and NIST, doi:10.1016/j.commatsci.2016.09.022): Cahn-Hilliard without flow.
//!
//! Its c is 0.5 + 0.2 C, so its constants give λ = 0.08, ε² = 2.5 and M = 125, and its energy is our `free_energy`.

use crate::Result;
use crate::verify::harness::{Bench, curve, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};

const SQUARE: &str = "
    domain = { size = [200, 200], cells = [200, 200] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 1 }
    interface = { tension = 0.04770278, thickness = 1.5811388, mobility = 125, preserve_volume = false }
    initial.phase = '0.05 * (cos(0.105*x)*cos(0.11*y) + (cos(0.13*x)*cos(0.087*y))^2 + cos(0.025*x - 0.15*y)*cos(0.07*x - 0.02*y))'
    solver.flow = false
    time.end = 20";

/// Two immersed blocks leave a T.
const TEE: [&str; 3] = [
    "domain={ origin = [-40, 0], size = [100, 120], cells = [100, 120] }",
    "solid.0={ shape = 'box', center = [-50, 0], size = [100, 200] }",
    "solid.1={ shape = 'box', center = [70, 0], size = [100, 200] }",
];

/// The time and the energy on the square, by R. Dingreville with MEMPHIS.
const MEMPHIS: [(usize, f64); 8] =
    [(0, 319.05), (2, 318.57), (4, 317.72), (6, 316.02), (8, 312.33), (9, 309.01), (10, 304.08), (20, 206.01)];
/// The energy on the T at t = 2, 4 and so on, interpolated in the series of M. Frichtl and of X. Guan, both with MOOSE.
const FRICHTL: [f64; 10] = [31.83, 31.72, 31.45, 30.81, 29.36, 27.02, 24.61, 22.99, 22.04, 21.37];
const GUAN: [f64; 10] = [31.82, 31.63, 31.06, 29.39, 26.84, 24.52, 23.17, 22.33, 21.74, 21.29];

pub(crate) fn square_and_tee(bench: &Bench) -> Result<Report> {
    let (times, bound, mut report) = (times(20.0, 20), Bound::Percent(3.0), Report::default());
    let energies = |bench: &Bench| sample(&mut bench.start(SQUARE)?, &times, |run| run.diagnostic("free_energy"));

    let square = energies(bench)?;
    let points = MEMPHIS.map(|(n, expected)| (times[n], square[n], expected));
    report.check_worst("1b: energy, worst at t =", points, bound, "PFHub: Dingreville");
    let mut plot = Plot::new("spinodal_1b", "time", "free energy");
    plot.ours("Meniscus", curve(&times, &square));
    plot.reference("Dingreville", MEMPHIS.map(|(n, energy)| (times[n], energy)));
    report.plots.push(plot);

    let tee = energies(&bench.with(TEE))?;
    let points = (2..).step_by(2).zip(FRICHTL.into_iter().zip(GUAN));
    let points = points.map(|(n, (a, b))| (times[n], tee[n], tee[n].clamp(a.min(b), a.max(b))));
    report.check_worst("1c: energy against the band, worst at t =", points, bound, "PFHub: Frichtl, Guan");
    let mut plot = Plot::new("spinodal_1c", "time", "free energy");
    plot.ours("Meniscus", curve(&times, &tee));
    for (name, series) in [("Frichtl", FRICHTL), ("Guan", GUAN)] {
        plot.reference(name, times.iter().copied().step_by(2).skip(1).zip(series));
    }
    report.plots.push(plot);
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_energy_falls_as_in_other_codes() {
        assert_passes(square_and_tee(&cpu()));
    }
}
