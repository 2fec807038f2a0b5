//! The three schemes and both wall treatments against each other, on the spreading drop with the classic flux.

use super::spreading::{AT_45_DEGREES, Floor, HALF_DOMAIN, PLANES, TIMES, half_widths};
use crate::verify::harness::{Bench, curve, largest};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const EXPLICIT: &str = "solver.scheme=explicit";
const SEMI_IMPLICIT: &str = "solver.scheme=semi_implicit";

/// The cells per radius, and the first so many of `TIMES`.
#[derive(Clone, Copy)]
struct Size(usize, usize);

const SMALL: Size = Size(16, 6);

impl Size {
    fn times(self) -> &'static [f64] {
        &TIMES[..self.1]
    }

    fn widths(self, angle: f64, floor: Floor, settings: &[&str], bench: &Bench) -> Result<Vec<f64>> {
        let settings = settings.iter().copied().chain(["interface.preserve_volume=false"]);
        half_widths(angle, floor, self.0, self.times(), &bench.with(settings))
    }

    fn compare(self, report: &mut Report, what: String, [ours, theirs]: [&[f64]; 2], bound: f64, source: &'static str) {
        let points = self.times().iter().zip(ours).zip(theirs).map(|((&time, &ours), &theirs)| (time, ours, theirs));
        report.check_worst(&format!("{what}: half-width, worst at t ="), points, Bound::Within(bound), source);
    }
}

/// The explicit scheme's automatic step.
fn explicit_step(cells_per_radius: usize, bench: &Bench) -> Result<f64> {
    let cells = format!("domain.cells={:?}", [4 * cells_per_radius; 2]);
    Ok(bench.with([EXPLICIT, &cells]).start(HALF_DOMAIN)?.full_step())
}

fn on_the_box_at(size: Size, angles: &[f64], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let long_step = format!("time.step={:e}", 10.0 * explicit_step(size.0, bench)?);
    for &angle in angles {
        let run = |settings: &[&str]| size.widths(angle, Floor::Box, settings, bench);
        let (default, explicit, semi) = (run(&[])?, run(&[EXPLICIT])?, run(&[SEMI_IMPLICIT, &long_step])?);
        size.compare(&mut report, format!("{angle}°, explicit"), [&explicit, &default], 0.03, "conservative scheme");
        for (other, source) in [(&default, "conservative scheme"), (&explicit, "explicit scheme")] {
            size.compare(
                &mut report,
                format!("{angle}°, semi-implicit at 10 explicit steps"),
                [&semi, other],
                0.03,
                source,
            );
        }
    }
    Ok(report)
}

pub(crate) fn on_the_box(bench: &Bench) -> Result<Report> {
    on_the_box_at(SMALL, &[45.0, 135.0], bench)
}

pub(crate) fn on_a_fine_grid(bench: &Bench) -> Result<Report> {
    on_the_box_at(Size(32, TIMES.len()), &[45.0], bench)
}

fn on_planes_at(size: Size, planes: &[Floor], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let on_box = size.widths(45.0, Floor::Box, &[EXPLICIT], bench)?;
    for &plane in planes {
        let run = |scheme: &str| size.widths(45.0, plane, &[scheme], bench);
        let (explicit, semi) = (run(EXPLICIT)?, run(SEMI_IMPLICIT)?);
        size.compare(&mut report, format!("explicit, {plane}"), [&explicit, &on_box], 0.06, "box wall");
        size.compare(&mut report, format!("semi-implicit, {plane}"), [&semi, &on_box], 0.06, "box wall");
        size.compare(&mut report, format!("semi-implicit, {plane}"), [&semi, &explicit], 0.06, "explicit scheme");
    }
    Ok(report)
}

pub(crate) fn on_planes(bench: &Bench) -> Result<Report> {
    on_planes_at(SMALL, &PLANES, bench)
}

/// A channel whose walls slip, and leave the fluid fraction α in the cells that they cut. Scaling the speed there by α at
/// each step is a drag of (1 − α)/αΔt, which bears the weight of half the channel in place of the wall law. Between the
/// two cut cells the flow is Poiseuille's. Lengths are in cells.
fn penalised_channel(report: &mut Report, fraction: f64, step: f64, bench: &Bench) -> Result<()> {
    let (force, rows, floor) = (1e-3, 18.0, 4.0 - fraction);
    let text = format!(
        "domain = {{ size = [4, 24], cells = [4, 24], body_force = [{force}, 0] }}
         liquid = {{ density = 1, viscosity = 1 }}
         boundary.x = 'periodic'
         wetting.slip_length = 4
         solid = [{{ shape = 'plane', point = [0, {floor}], normal = [0, 1] }},
                  {{ shape = 'plane', point = [0, {}], normal = [0, -1] }}]
         solver = {{ scheme = 'explicit', walls = 'published' }}
         time = {{ step = {step}, steps = 1 }}",
        24.0 - floor
    );
    let mut simulation = bench.start(&text)?;
    simulation.run_until(300.0)?;
    let at_the_wall = force * 0.5 * rows * fraction * step / (1.0 - fraction);
    // The fastest cells lie half a cell from the middle.
    let expected = at_the_wall + force * ((rows - 1.0) * (rows - 1.0) - 1.0) / 8.0;
    let what = format!("channel, α = {fraction} and Δt = {step}: greatest speed");
    let fastest = largest(simulation.field(Quantity::Velocity(0))?);
    report.check(what, fastest, expected, Bound::Percent(2.0), "the penalty as a drag");
    Ok(())
}

fn penalised_channels(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (fraction, step) in [(0.6, 0.025), (0.7, 0.05), (0.8, 0.05)] {
        penalised_channel(&mut report, fraction, step, bench)?;
    }
    Ok(report)
}

/// Penalising the cut faces cancels the slip, so the drop spreads as on a wall that has none.
pub(crate) fn published_walls(bench: &Bench) -> Result<Report> {
    let (mut report, mut plot) =
        (penalised_channels(bench)?, Plot::new("published_walls", "time", "wetted half-width / R"));
    for (size, plane) in [SMALL, Size(32, SMALL.1)].into_iter().flat_map(|size| PLANES.map(|plane| (size, plane))) {
        let widths = size.widths(45.0, plane, &[EXPLICIT, "solver.walls=published"], bench)?;
        let (label, last) = (format!("{} cells per radius, {plane}", size.0), size.1 - 1);
        report.check(
            format!("{label}: half-width at t = 3"),
            widths[last],
            AT_45_DEGREES[last],
            Bound::Below,
            "Basilisk",
        );
        let no_slip = size.widths(45.0, Floor::Box, &[EXPLICIT, "wetting.slip_length=0"], bench)?[last];
        let what = format!("{label}: the same, against no slip");
        report.check(what, widths[last], no_slip, Bound::Percent(10.0), "box wall with no slip");
        plot.ours(label, curve(size.times(), &widths));
    }
    plot.reference("Basilisk", curve(SMALL.times(), &AT_45_DEGREES));
    report.plots.push(plot);
    Ok(report)
}

/// On a grid whose lengths take the FFT's fallback too.
pub(crate) fn pressure_solvers(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let case = [
        "domain.cells=[48,37]",
        "domain.size=[3,2.3125]",
        "solid=[{ shape = 'sphere', center = [0.8, 0], radius = 0.4 }]",
    ];
    for scheme in [EXPLICIT, SEMI_IMPLICIT] {
        let run = |solver: &str| {
            let mut simulation = bench.with(case).with([scheme, solver]).start(HALF_DOMAIN)?;
            simulation.run_to_step(300)?;
            simulation.field(Quantity::Phase)
        };
        let difference =
            largest(run("solver.pressure=multigrid")?.iter().zip(run("solver.pressure=fft")?).map(|(a, b)| a - b));
        report.check(
            format!("{scheme}: multigrid's largest difference in C"),
            difference,
            0.0,
            Bound::Within(1e-4),
            "FFT",
        );
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_schemes_agree_on_the_box() {
        assert_passes(on_the_box_at(SMALL, &[135.0], &cpu()));
    }

    #[test]
    fn the_papers_schemes_agree_on_a_tilted_plane() {
        assert_passes(on_planes_at(Size(16, 2), &PLANES[1..2], &cpu()));
    }

    #[test]
    fn the_published_penalty_is_a_drag_that_cancels_slip() {
        assert_passes(penalised_channels(&cpu()));
    }

    #[test]
    fn multigrid_gives_the_answer_of_the_fft() {
        assert_passes(pressure_solvers(&cpu()));
    }
}
