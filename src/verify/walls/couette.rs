//! Two interfaces are sheared between sliding walls.

use crate::verify::contour::{crossings, liquid_fractions};
use crate::verify::harness::{Bench, largest};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Error, Quantity, Result, Simulation};

const CASE: &str = include_str!("../../../cases/couette.toml");
/// As in the case.
const WALL_SPEED: f64 = 0.2;
const THICKNESS: f64 = 0.004;

/// Each grid is finer by half, with the same thickness.
const CELLS_ACROSS: [usize; 3] = [64, 96, 144];
const END: f64 = 0.25;

/// The points (y, x) of the left interface, from the floor up.
fn left_interface(simulation: &mut Simulation) -> Result<Vec<(f64, f64)>> {
    let (fractions, domain) = (liquid_fractions(simulation)?, &simulation.case().domain);
    let (nx, h) = (domain.cells[0], domain.spacing());
    let rows = fractions.chunks(nx).enumerate();
    Ok(rows.map(|(j, row)| ((j as f64 + 0.5) * h, 0.5 - h * row[..nx / 2].iter().sum::<f64>())).collect())
}

/// The value on a wall of the parabola through the first three cell centres.
fn at_wall(values: [f64; 3]) -> f64 {
    (15.0 * values[0] - 10.0 * values[1] + 3.0 * values[2]) / 8.0
}

/// The points (x, slip over the wall's speed) along the floor.
fn slip(simulation: &mut Simulation) -> Result<Vec<(f64, f64)>> {
    let (u, domain) = (simulation.field(Quantity::Velocity(0))?, &simulation.case().domain);
    let nx = domain.cells[0];
    let slip = |i: usize| 1.0 + at_wall([0, 1, 2].map(|j| u[i + j * nx])) / WALL_SPEED;
    Ok((0..nx).map(|i| ((i as f64 + 0.5) * domain.spacing(), slip(i))).collect())
}

/// The checks that need one run.
fn check_shape(simulation: &mut Simulation, report: &mut Report) -> Result<()> {
    let (phase, u) = (simulation.field(Quantity::Phase)?, simulation.field(Quantity::Velocity(0))?);
    let gap = |field: &[f64], sign: f64| largest(field.iter().zip(field.iter().rev()).map(|(a, b)| a - sign * b));
    for (name, gap) in [("C", gap(&phase, 1.0)), ("u / wall speed", gap(&u, -1.0) / WALL_SPEED)] {
        report.check(format!("{name}: greatest change under a half turn"), gap, 0.0, Bound::Within(1e-3), "symmetry");
    }
    let (slip, points) = (slip(simulation)?, crossings(simulation)?);
    for (side, is_left) in [("left", true), ("right", false)] {
        let peak = slip.iter().filter(|point| (point.0 < 0.5) == is_left).max_by(|a, b| a.1.total_cmp(&b.1));
        let foot = points.iter().filter(|point| (point.x < 0.5) == is_left).min_by(|a, b| a.y.total_cmp(&b.y));
        let (peak, foot) = (peak.map_or(f64::NAN, |peak| peak.0), foot.map_or(f64::NAN, |foot| foot.x));
        report.check(format!("x of the {side} peak of slip"), peak, foot, Bound::Within(THICKNESS), "the contact line");
    }
    Ok(())
}

fn run(across: usize, end: f64, bench: &Bench) -> Result<Simulation> {
    let mut simulation = bench.with([format!("domain.cells=[{}, {across}]", 4 * across)]).start(CASE)?;
    if simulation.case().domain.cells[1] < 3 {
        return Err(Error::Input("values on the wall need three cells across".into()));
    }
    simulation.run_until(end)?;
    Ok(simulation)
}

pub(crate) fn two_phase(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let mut shapes = Plot::new("couette_interface", "y", "x of the left interface");
    let mut slips = Plot::new("couette_slip", "x", "slip / wall speed");
    let mut feet = Vec::new();
    for across in CELLS_ACROSS {
        let (label, mut simulation) = (format!("{across} cells across"), run(across, END, bench)?);
        let interface = left_interface(&mut simulation)?;
        feet.push(at_wall([0, 1, 2].map(|j| interface[j].1)));
        shapes.ours(&label, interface);
        slips.ours(label, slip(&mut simulation)?);
        if across == CELLS_ACROSS[1] {
            check_shape(&mut simulation, &mut report)?;
        }
    }
    let [coarse, fine] = [0, 1].map(|n| (feet[n + 1] - feet[n]).abs());
    report.check("shift of the contact line, 96 to 144 cells across", fine, coarse, Bound::Below, "64 to 96");
    report.plots.extend([shapes, slips]);
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_flow_is_point_symmetric_and_slips_most_at_the_contact_lines() {
        let mut report = Report::default();
        check_shape(&mut run(64, 0.1, &cpu()).unwrap(), &mut report).unwrap();
        assert_passes(Ok(report));
    }
}
