//! A planar drop on a sinusoidal wall. Lengths are in drop radii.

use std::f64::consts::PI;

use crate::verify::contour::{enclosed_volume, liquid_fractions};
use crate::verify::harness::{Bench, curve, largest, sample, times};
use crate::verify::plot::Plot;
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

const CASE: &str = include_str!("../../../cases/sinusoidal_wall.toml");
/// As in the case.
const AMPLITUDE: f64 = 0.46875;
const WAVENUMBER: f64 = 0.85 * PI;
const TROUGH: [&str; 2] = ["solid.0.distance=y - 0.9375 + 0.46875*cos(0.85*pi*x)", "drop.0.center=[0, 1.719]"];

const PAPERS_CELLS_PER_RADIUS: usize = 64;
const END: f64 = 12.0;
const SLIPS: [(&str, f64); 2] = [("no slip", 0.0), ("slip", 0.25)];

fn start(angle: f64, slip: f64, cells_per_radius: usize, bench: &Bench) -> Result<Simulation> {
    let own = [
        format!("wetting={{ contact_angle = {angle}, slip_length = {slip} }}"),
        format!("domain.cells={:?}", [4 * cells_per_radius; 2]),
    ];
    bench.with(own).start(CASE)
}

/// The x that lies as far along the wall from the axis as the liquid has wetted it.
fn radius(simulation: &mut Simulation) -> Result<f64> {
    const STEP: f64 = 1e-4;
    let (mut left, mut x) = (simulation.diagnostic("wetted_area")?, 0.0);
    while left > 0.0 {
        left -= STEP * (AMPLITUDE * WAVENUMBER * (WAVENUMBER * x).sin()).hypot(1.0);
        x += STEP;
    }
    Ok(x)
}

/// The area of the gas that has no path to the box's last corner.
fn trapped_area(simulation: &mut Simulation) -> Result<f64> {
    let (liquid, fraction) = (liquid_fractions(simulation)?, simulation.field(Quantity::FluidFraction)?);
    let mut gas: Vec<f64> = fraction.iter().zip(liquid).map(|(fluid, liquid)| fluid - liquid).collect();
    let (nx, spacing) = (simulation.case().domain.cells[0], simulation.case().domain.spacing());
    let mut front = vec![gas.len() - 1];
    while let Some(i) = front.pop() {
        // The path does not run through slivers of cells along the wall.
        if std::mem::take(&mut gas[i]) > 0.0 && fraction[i] > 0.5 {
            let beside = [(i % nx > 0).then(|| i - 1), (i % nx + 1 < nx).then_some(i + 1)];
            front.extend(
                [i.checked_sub(nx), Some(i + nx)].into_iter().chain(beside).flatten().filter(|&j| j < gas.len()),
            );
        }
    }
    let is_whole = fraction.iter().map(|&fraction| fraction > 0.5);
    Ok(gas.iter().zip(is_whole).filter(|&(_, is_whole)| is_whole).map(|(gas, _)| gas).sum::<f64>() * spacing * spacing)
}

fn check_area(label: &str, before: f64, simulation: &mut Simulation, report: &mut Report) -> Result<()> {
    let what = format!("{label}: area inside C = 0 at t = {END}");
    report.check(what, enclosed_volume(simulation)?, before, Bound::Percent(0.3), "conservation");
    Ok(())
}

/// The paper's own study: with slip and its thickness, to t = 2, on three grids against one of 128 cells per radius.
fn converges(angle: f64, bench: &Bench, report: &mut Report) -> Result<()> {
    let (bench, times) = (bench.with(["interface.thickness=0.02"]), &times(2.0, 8)[1..]);
    let radii = |cells: usize| sample(&mut start(angle, SLIPS[1].1, cells, &bench)?, times, radius);
    let finest = radii(128)?;
    let gap = |cells: usize| radii(cells).map(|radii| largest(radii.iter().zip(&finest).map(|(a, b)| a - b)));
    let [coarse, middle, fine] = [gap(48)?, gap(64)?, gap(80)?];
    let what = |cells: usize| format!("{angle}°, slip: gap in radius, {cells} against 128 cells per R");
    report.check(what(64), middle, coarse, Bound::Below, "48 against 128");
    // These gaps are a tenth of a cell, so where the wall lies in each grid decides which of the two is less.
    report.check(what(80), fine, coarse, Bound::Below, "48 against 128");
    Ok(())
}

pub(crate) fn on_a_crest(bench: &Bench) -> Result<Report> {
    // Entry 8 is t = 2.
    let (times, mut report) = (times(END, 48), Report::default());
    let mut plot = Plot::new("sinusoidal_wall", "time", "spreading radius / R");
    for angle in [45.0, 135.0] {
        let mut radii = Vec::new();
        for (name, slip) in SLIPS {
            let (label, mut simulation) =
                (format!("{angle}°, {name}"), start(angle, slip, PAPERS_CELLS_PER_RADIUS, bench)?);
            let before = enclosed_volume(&mut simulation)?;
            radii.push(sample(&mut simulation, &times, radius)?);
            check_area(&label, before, &mut simulation, &mut report)?;
            plot.ours(label, curve(&times, &radii[radii.len() - 1]));
        }
        let what = format!("{angle}°: radius with slip at t = 2");
        report.check(what, radii[1][8], radii[0][8], Bound::Above, "the same without slip");
        converges(angle, bench, &mut report)?;
    }
    report.plots.push(plot);
    Ok(report)
}

fn traps_gas(angles: &[f64], cells_per_radius: usize, bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (&angle, (name, slip)) in angles.iter().flat_map(|angle| SLIPS.map(|slip| (angle, slip))) {
        let (label, mut simulation) =
            (format!("{angle}°, {name}"), start(angle, slip, cells_per_radius, &bench.with(TROUGH))?);
        let (area, trapped) = (enclosed_volume(&mut simulation)?, trapped_area(&mut simulation)?);
        simulation.run_until(END)?;
        check_area(&label, area, &mut simulation, &mut report)?;
        let what = format!("{label}: trapped gas at t = {END}");
        report.check(what, trapped_area(&mut simulation)?, trapped, Bound::Percent(10.0), "conservation");
    }
    Ok(report)
}

pub(crate) fn over_a_trough(bench: &Bench) -> Result<Report> {
    traps_gas(&[45.0, 135.0], PAPERS_CELLS_PER_RADIUS, bench)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn gas_stays_trapped_in_a_trough() {
        assert_passes(traps_gas(&[45.0], 32, &cpu()));
    }
}
