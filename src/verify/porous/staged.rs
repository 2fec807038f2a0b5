//! Runs in stages: entry pressures, and porous plates.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::capillarity::entry_pressure;
use crate::output::Destination;
use crate::run::{Ending, Voice};
use crate::verify::harness::Bench;
use crate::verify::report::{Bound, Report};
use crate::verify::scratch::Scratch;
use crate::{Error, Result};

/// Cells of side 1, and a tension of 1.
const FLUIDS: &str = "liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 1 }
    interface.tension = 1
    output.fields = false
    output.frames = false
    output.checkpoint = false";

/// A row of `stages.csv`. What is no number is NaN.
type Row = HashMap<String, f64>;

fn run(text: &str, bench: &Bench) -> Result<Vec<Row>> {
    let scratch = Scratch::new()?;
    let folder = scratch.path().join("run");
    let destination = Destination::new(Some(&folder), &folder, false)?;
    let (case, voice) = (bench.case(&format!("{FLUIDS}\n{text}"))?, Voice { quiet: true, ..Voice::default() });
    if crate::run::run(&case, &bench.options, destination, voice)? == Ending::Interrupted {
        drop(scratch);
        std::process::exit(crate::run::exit_code().into());
    }
    let read = || -> csv::Result<Vec<Row>> {
        let mut reader = csv::Reader::from_path(folder.join("stages.csv"))?;
        let names = reader.headers()?.clone();
        let cell = |(name, cell): (&str, &str)| (name.to_owned(), cell.parse().unwrap_or(f64::NAN));
        reader.records().map(|row| Ok(names.iter().zip(&row?).map(cell).collect())).collect()
    };
    read().map_err(|cause| Error::Run(format!("cannot read stages.csv: {cause}")))
}

const POST_RADIUS: f64 = 8.0;
const ANGLE: f64 = 135.0;

/// Half of a channel, with pairs of posts that leave these gaps. The liquid does not wet them.
fn posts(gaps: &[f64], pressures: &[f64], ends: &str) -> String {
    let (place, length) = (|n: usize| 14.3 + 28.0 * n as f64, 28 * gaps.len() + 8);
    let post = |(n, gap): (usize, &f64)| {
        format!("{{ shape = 'sphere', center = [{}, {}], radius = {POST_RADIUS} }}", place(n), POST_RADIUS + 0.5 * gap)
    };
    let stage = |pressure: &f64| format!("{{ set = {{ 'boundary.x_min.value' = {pressure} }}, {ends} }}");
    format!(
        "domain = {{ size = [{length}, 14], cells = [{length}, 14] }}
         wetting.contact_angle = {ANGLE}
         boundary.x_min = {{ type = 'pressure', fluid = 'liquid' }}
         boundary.x_max = {{ type = 'pressure', passes = 'ambient' }}
         boundary.y = 'symmetry'
         solid = [{}]
         drop = [{{ shape = 'plane', point = [10, 0], normal = [1, 0] }}]
         output.probes = {:?}
         stage = [{}]",
        gaps.iter().enumerate().map(post).collect::<Vec<_>>().join(", "),
        (0..gaps.len()).map(|n| [place(n) + 16.0, 0.5]).collect::<Vec<_>>(),
        pressures.iter().map(stage).collect::<Vec<_>>().join(", ")
    )
}

fn row_of_throats(gaps: &[f64], bench: &Bench) -> Result<Report> {
    const SHARES: [f64; 6] = [0.95, 0.97, 0.99, 1.01, 1.03, 1.05];
    let entry = |gap: f64| entry_pressure(POST_RADIUS, 0.5 * gap, ANGLE);
    let pressures: Vec<f64> = gaps.iter().flat_map(|&gap| SHARES.map(|share| share * entry(gap))).collect();
    let (rows, mut report) = (run(&posts(gaps, &pressures, "steady = 5e-3"), bench)?, Report::default());
    for (n, &gap) in (1..).zip(gaps) {
        let first = rows.iter().position(|row| row[&format!("probe_{n}_phase")] > 0.0).filter(|&stage| stage > 0);
        // Between the last pressure that it held and the first that it did not.
        let opening = first.map_or(f64::NAN, |stage| pressures[stage].midpoint(pressures[stage - 1]));
        report.check(format!("throat of {gap} cells: opens at"), opening, entry(gap), Bound::Percent(4.01), "Purcell");
    }
    Ok(report)
}

pub(crate) fn throats(bench: &Bench) -> Result<Report> {
    row_of_throats(&[14.0, 12.0, 10.0, 8.0, 6.0], bench)
}

/// The liquid is pushed through a throat and up to the plate, and then held there.
pub(crate) fn plate(bench: &Bench) -> Result<Report> {
    const DURATION: f64 = 1e4;
    let pressure = 2.0 * entry_pressure(POST_RADIUS, 4.0, ANGLE);
    let rows = run(&posts(&[8.0], &[pressure; 2], &format!("duration = {DURATION}")), bench)?;
    let (mut report, [first, last]) = (Report::default(), [&rows[0], &rows[1]]);
    report.check("saturation", last["saturation"], 0.75, Bound::Above, "the throat is passed");
    // Any flow through a covered plate would be the wrong fluid, whatever it is counted as.
    let passed = (last["flow_rate_x_max"] * DURATION).abs() + (last["liquid_volume"] - first["liquid_volume"]).abs();
    report.check(
        "share of the liquid that passes while it is held",
        passed / last["liquid_volume"],
        1e-4,
        Bound::Below,
        "a plate",
    );
    Ok(report)
}

/// A quarter of a tube 20 cells wide. The ambient is pushed a few cells on, and then comes to rest.
pub(crate) fn square_tube(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (angle, offset) in [(30.0_f64, 0.0), (60.0, 0.0), (30.0, 0.3), (60.0, 0.3)] {
        let (side, walls) = match offset > 0.0 {
            true => (
                13,
                format!(
                    "solid = [{{ shape = 'box', center = [0, 0, 0], size = [200, {0}, {0}], invert = true }}]",
                    20.0 + 2.0 * offset
                ),
            ),
            false => (10, String::new()),
        };
        let (radius, corner) = (10.0 + offset, 9.5);
        let text = format!(
            "domain = {{ size = [48, {side}, {side}], cells = [48, {side}, {side}] }}
             wetting.contact_angle = {angle}
             boundary.x_min = {{ type = 'inlet', flow_rate = 0.5, fluid = 'ambient' }}
             boundary.x_max = {{ type = 'pressure', passes = 'liquid' }}
             boundary.y_min = 'symmetry'
             boundary.z_min = 'symmetry'
             {walls}
             initial.fill = 'liquid'
             bubble = [{{ shape = 'plane', point = [26, 0, 0], normal = [1, 0, 0] }}]
             output.probes = [[16, {corner}, {corner}]]
             stage = [{{ until.saturation = 0.4 }}, {{ set.boundary.x_min.flow_rate = 0, steady = 1e-3 }}]"
        );
        let (rows, theta) = (run(&text, bench)?, angle.to_radians());
        let in_corners = theta.cos() + (0.5 * ((2.0 * theta).sin() - 2.0 * theta + 0.5 * PI)).sqrt();
        let entry = if angle < 45.0 { in_corners } else { 2.0 * theta.cos() } / radius;
        let name = format!("{angle}°, {}", if offset > 0.0 { "immersed walls" } else { "walls of the box" });
        let found = rows[1]["pressure_x_min"] - rows[1]["pressure_x_max"];
        report.check(format!("{name}: entry pressure"), found, entry, Bound::Percent(5.0), "Mayer, Stowe and Princen");
        let bound = if angle < 45.0 { Bound::Above } else { Bound::Below };
        report.check(
            format!("{name}: C in a corner behind the front"),
            rows[1]["probe_1_phase"],
            0.0,
            bound,
            "Concus and Finn",
        );
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn throats_open_in_turn_at_purcells_pressure() {
        assert_passes(row_of_throats(&[12.0, 6.0], &cpu()));
    }

    #[test]
    fn a_plate_holds_back_the_wrong_fluid() {
        assert_passes(plate(&cpu()));
    }
}
