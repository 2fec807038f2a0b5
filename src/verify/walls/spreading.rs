//! A planar drop spreads on a slipping wall. R = σ = ρ = 1 and μ = 0.5, with a gas 100 times lighter and thinner.

use crate::Result;
use crate::verify::harness::{Bench, curve, sample};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};

pub(crate) const TIMES: [f64; 10] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5, 10.0];
/// The wetted half-width at those times, from Basilisk (S. Popinet and collaborators) at 32 cells per radius.
pub(crate) const AT_45_DEGREES: [f64; 10] =
    [0.8929, 1.2197, 1.4845, 1.6974, 1.8497, 1.9524, 2.0747, 2.1469, 2.2441, 2.2891];
pub(crate) const AT_135_DEGREES: [f64; 10] =
    [0.4577, 0.5436, 0.6094, 0.6623, 0.7025, 0.7282, 0.7456, 0.7432, 0.7391, 0.7395];

pub(crate) const HALF_DOMAIN: &str = include_str!("../../../cases/flat_spreading.toml");

#[derive(Debug, Clone, Copy)]
pub(crate) enum Floor {
    Box,
    /// An immersed plane, tilted by these degrees and raised by this fraction of a cell.
    Plane {
        tilt: f64,
        offset: f64,
    },
}

pub(crate) const PLANES: [Floor; 3] = [
    Floor::Plane { tilt: 0.0, offset: 0.45 },
    Floor::Plane { tilt: 20.0, offset: 0.3 },
    Floor::Plane { tilt: 45.0, offset: 0.0 },
];

impl std::fmt::Display for Floor {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Box => write!(out, "box wall"),
            Self::Plane { tilt, .. } => write!(out, "plane tilted {tilt}°"),
        }
    }
}

/// The wetted half-width at each of `times`.
pub(crate) fn half_widths(
    angle: f64,
    floor: Floor,
    cells_per_radius: usize,
    times: &[f64],
    bench: &Bench,
) -> Result<Vec<f64>> {
    let mut own = vec![format!("wetting.contact_angle={angle}")];
    let (size, fraction) = match floor {
        Floor::Box => ([4, 4], 1.0),
        Floor::Plane { tilt, offset } => {
            let (sine, cosine) = tilt.to_radians().sin_cos();
            let (half_width, height) =
                (4.0, (3.5 * sine).ceil() + 0.25 * f64::from(tilt == 0.0) + offset / cells_per_radius as f64);
            own.push(format!(
                "solid=[{{ shape = 'plane', point = [{half_width}, {height}], normal = [{}, {cosine}] }}]",
                -sine
            ));
            own.push(format!("drop.0.center=[{}, {}]", half_width - 0.95 * sine, height + 0.95 * cosine));
            ([8, height as usize + 4], 0.5)
        }
    };
    own.extend([
        format!("domain.size={size:?}"),
        format!("domain.cells={:?}", size.map(|side| side * cells_per_radius)),
    ]);
    let mut simulation = bench.with(own).start(HALF_DOMAIN)?;
    sample(&mut simulation, times, |simulation| Ok(fraction * simulation.diagnostic("wetted_area")?))
}

fn follows_the_reference(name: &str, floors: &[Floor], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (angle, reference) in [(45.0, AT_45_DEGREES), (135.0, AT_135_DEGREES)] {
        let mut plot = Plot::new(format!("{name}_{angle}"), "time", "wetted half-width / R");
        for &floor in floors {
            let label = format!("{angle}°, {floor}");
            let widths = half_widths(angle, floor, 32, &TIMES, bench)?;
            let points = (0..TIMES.len()).map(|n| (TIMES[n], widths[n], reference[n]));
            report.check_worst(&format!("{label}: half-width, worst at t ="), points, Bound::Within(0.035), "Basilisk");
            plot.ours(label, curve(&TIMES, &widths));
        }
        plot.reference("Basilisk", curve(&TIMES, &reference));
        report.plots.push(plot);
    }
    Ok(report)
}

pub(crate) fn on_the_box(bench: &Bench) -> Result<Report> {
    follows_the_reference("spreading", &[Floor::Box], bench)
}

pub(crate) fn on_planes(bench: &Bench) -> Result<Report> {
    let [level, slight, steep] = PLANES;
    follows_the_reference(
        "spreading_immersed",
        &[level, slight, Floor::Plane { tilt: 41.0, offset: 0.6 }, steep],
        bench,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn spreading_on_a_wall_of_the_box() {
        assert_passes(on_the_box(&cpu()));
    }

    #[test]
    fn spreading_on_immersed_planes() {
        assert_passes(on_planes(&cpu()));
    }
}
