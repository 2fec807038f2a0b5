//! A mixture separates in a unit square, whose walls are those of the box or are immersed.

use crate::Result;
use crate::verify::harness::{Bench, curve, sample, times, total_energy};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};

const CASE: &str = include_str!("../../../cases/phase_separation.toml");

/// The case's formulas, in the square's own coordinates X and Y.
const PHASE: &str = "0.24*cos(2*pi*X)*cos(2*pi*Y) + 0.4*cos(pi*X)*cos(3*pi*Y)";
const VORTEX: [&str; 2] = ["-sin(pi*X)^2*sin(2*pi*Y)", "sin(pi*Y)^2*sin(2*pi*X)"];

/// Settings that put the square inside a larger box with the same cells, turned by these degrees about its centre.
/// The origin keeps its walls off the grid's lines.
fn immersed(across: f64, degrees: f64, has_vortex: bool) -> Vec<String> {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let turned = |formula: &str| {
        let formula = formula.replace('X', &format!("(0.5 + {cosine}*x + {sine}*y)"));
        formula.replace('Y', &format!("(0.5 - {sine}*x + {cosine}*y)"))
    };
    let [u, v] = VORTEX.map(turned);
    let cells = (across * (sine + cosine)).ceil() + 5.0;
    let side = cells / across;
    let mut settings = vec![
        format!(
            "domain={{ origin = {:?}, size = {:?}, cells = {:?} }}",
            [-0.5 * side + 0.003; 2],
            [side; 2],
            [cells; 2]
        ),
        format!("solid=[{{ shape = 'box', center = [0, 0], size = [1, 1], rotate = {degrees}, invert = true }}]"),
        format!("initial.phase='{}'", turned(PHASE)),
    ];
    if has_vortex {
        settings.push(format!("initial.velocity=['{cosine}*({u}) - {sine}*({v})', '{sine}*({u}) + {cosine}*({v})']"));
    }
    settings
}

/// A name, and whether it has the vortex.
type Start = (&'static str, bool);

const STARTS: [Start; 2] = [("still", false), ("vortex", true)];

/// With this many cells `across` the square. The walls are compared from the time `first` on.
fn walls_agree(
    name: &str,
    starts: &[Start],
    across: f64,
    (times, first): (&[f64], f64),
    bench: &Bench,
) -> Result<Report> {
    let mut report = Report::default();
    for &(start, has_vortex) in starts {
        let mut plot = Plot::new(format!("{name}_{start}"), "time", "total energy");
        let mut curves = Vec::new();
        for degrees in [None, Some(0.0), Some(45.0)] {
            let mut own = degrees.map_or(vec![format!("domain.cells={:?}", [across; 2])], |degrees| {
                immersed(across, degrees, has_vortex)
            });
            own.extend((!has_vortex).then(|| "initial.velocity=[0, 0]".into()));
            let energy = sample(&mut bench.with(own).start(CASE)?, times, total_energy)?;
            plot.ours(
                degrees.map_or("box walls".into(), |degrees| format!("immersed, {degrees}°")),
                curve(times, &energy),
            );
            curves.push(energy);
        }
        let spread = times.iter().enumerate().filter(|&(_, &time)| time >= first).map(|(n, &time)| {
            let mut energies: Vec<f64> = curves.iter().map(|energy| energy[n]).collect();
            energies.sort_by(f64::total_cmp);
            (time, energies[2], energies[0])
        });
        let what = format!("{start}, {across} cells: highest against lowest energy, worst at t =");
        report.check_worst(&what, spread, Bound::Percent(3.0), "the other walls");
        let rise = curves.iter().map(|energy| greatest_rise(energy) / energy[0]).fold(0.0, f64::max);
        report.check(
            format!("{start}, {across} cells: greatest rise / first energy"),
            rise,
            0.0,
            Bound::Within(1e-4),
            "second law",
        );
        report.plots.push(plot);
    }
    Ok(report)
}

pub(crate) fn early(bench: &Bench) -> Result<Report> {
    walls_agree("phase_separation", &STARTS, 64.0, (&times(1.0, 100), 0.0), bench)
}

pub(crate) fn whole(bench: &Bench) -> Result<Report> {
    // Closer together at the start, where most happens.
    let times: Vec<f64> = times(1.0, 200).into_iter().map(|s| 45.0 * s * s).collect();
    // Without the vortex, two drops vanish near t = 5.5 and the energy falls at once. Timing that takes a finer grid.
    let early = &times[..times.partition_point(|&time| time < 6.5)];
    let mut report = walls_agree("phase_separation_fine", &STARTS[..1], 144.0, (early, 0.0), bench)?;
    for (start, first) in STARTS.into_iter().zip([6.5, 0.0]) {
        let rest = walls_agree("phase_separation_long", &[start], 96.0, (&times, first), bench)?;
        report.checks.extend(rest.checks);
        report.plots.extend(rest.plots);
    }
    Ok(report)
}

/// The most that any value exceeds an earlier one.
fn greatest_rise(values: &[f64]) -> f64 {
    values.iter().fold((f64::INFINITY, 0.0), |(least, rise), &value| (value.min(least), (value - least).max(rise))).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn immersed_walls_give_the_same_falling_energy() {
        assert_passes(walls_agree("", &STARTS, 64.0, (&times(0.3, 30), 0.0), &cpu()));
    }
}
