//! Single-phase flow through gaps of a few cells.

use std::f64::consts::PI;

use glam::DVec3;

use crate::Result;
use crate::verify::harness::{Bench, run_until_steady};
use crate::verify::report::{Bound, Report};
use crate::verify::scratch::Scratch;

/// Equal spheres that overlap at random in a periodic cube. Lengths are in voxels.
struct Pack {
    seed: u64,
    radius: f64,
    count: usize,
    side: f64,
    /// Along x, from a separate solver on finer grids; `docs/validation.md` describes it.
    permeability: f64,
}

const PACKS: [Pack; 6] = [
    Pack { seed: 1, radius: 5.0, count: 110, side: 32.0, permeability: 0.02544 },
    Pack { seed: 2, radius: 5.0, count: 74, side: 32.0, permeability: 0.1313 },
    Pack { seed: 3, radius: 7.0, count: 33, side: 32.0, permeability: 0.01986 },
    Pack { seed: 4, radius: 7.0, count: 26, side: 32.0, permeability: 0.1258 },
    Pack { seed: 5, radius: 9.0, count: 38, side: 40.0, permeability: 0.01212 },
    Pack { seed: 6, radius: 9.0, count: 24, side: 40.0, permeability: 0.1918 },
];

impl Pack {
    /// From Knuth's linear congruential generator, so that any other program can make the same.
    fn centres(&self) -> Vec<DVec3> {
        let mut state = self.seed;
        let mut next = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 11) as f64 / 2_f64.powi(53) * self.side
        };
        (0..self.count).map(|_| DVec3::new(next(), next(), next())).collect()
    }
}

/// The permeability along x of a periodic box with cells of side 1, and the force on its solids over that on its fluid.
fn permeability(sides: &[f64], solids: &[String], bench: &Bench) -> Result<[f64; 2]> {
    let (dim, force) = (sides.len(), 1e-3);
    let mut simulation = bench.start(&format!(
        "domain = {{ size = {sides:?}, cells = {:?}, body_force = {:?} }}
         liquid = {{ density = 1, viscosity = 1 }}
         boundary = {{ x = 'periodic', y = 'periodic'{} }}
         solid = [{{ {} }}]
         time = {{ steps = 1, steady = 1e-3 }}",
        sides.iter().map(|&side| side as usize).collect::<Vec<_>>(),
        &[force, 0.0, 0.0][..dim],
        if dim == 3 { ", z = 'periodic'" } else { "" },
        solids.join(" }, { "),
    ))?;
    run_until_steady(&mut simulation)?;
    let row = simulation.diagnostics()?;
    let drag: f64 = row.iter().filter(|(name, _)| name.ends_with("_force_x")).map(|(_, force)| force).sum();
    Ok([simulation.diagnostic("permeability")?, drag / (force * simulation.diagnostic("liquid_volume")?)])
}

fn packs(packs: &[Pack], bench: &Bench) -> Result<Report> {
    let (scratch, mut report) = (Scratch::new()?, Report::default());
    for pack @ &Pack { radius, side, .. } in packs {
        let centres = pack.centres();
        let apart = |a: DVec3, b: DVec3| (a - b + 0.5 * side).rem_euclid(DVec3::splat(side)) - 0.5 * side;
        let is_solid = |point: DVec3| centres.iter().any(|&centre| apart(point, centre).length() < radius);
        let sphere = |centre: &DVec3| format!("shape = 'sphere', center = {centre}, radius = {radius}");
        let forms = [
            ("voxels", vec![scratch.voxels(DVec3::splat(side), is_solid)?]),
            ("spheres", centres.iter().map(sphere).collect()),
        ];
        for (form, solids) in forms {
            let [found, drag] = permeability(&[side; 3], &solids, bench)?;
            let what = format!("{} grains of radius {radius}, as {form}", pack.count);
            report.check(
                format!("{what}: permeability"),
                found,
                pack.permeability,
                Bound::Percent(8.0),
                "a separate solver",
            );
            if form == "voxels" {
                report.check(
                    format!("{what}: drag over the driving force"),
                    drag,
                    1.0,
                    Bound::Percent(5.0),
                    "force balance",
                );
            }
        }
    }
    Ok(report)
}

pub(crate) fn grain_packs(bench: &Bench) -> Result<Report> {
    packs(&PACKS, bench)
}

/// Each is off the grid's lines by an odd amount.
pub(crate) fn narrow_gaps(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for width in [1.5, 2.0, 3.0, 5.0_f64] {
        // A slit that climbs one period in two, and so lies at every offset from the grid.
        let (sides, slope) = ([32.0, 16.0], 0.5_f64);
        let cosine = slope.hypot(1.0).recip();
        let above = format!("y - {slope} * x - 0.37");
        let distance = format!("{} - {cosine} * abs({above} - 16 * floor(({above}) / 16 + 0.5))", 0.5 * width);
        let [found, _] = permeability(&sides, &[format!("shape = 'formula', distance = '{distance}'")], bench)?;
        let exact = width.powi(3) / 12.0 * cosine / sides[1];
        report.check(
            format!("tilted slit, {width} cells wide: permeability"),
            found,
            exact,
            Bound::Percent(8.0),
            "Poiseuille",
        );
    }
    // The grid cuts a polygon out of so small a circle.
    for (radius, percent) in [(1.0_f64, 25.0), (1.5, 15.0), (2.5, 5.0)] {
        let tube =
            format!("shape = 'cylinder', center = [2, 4.23, 3.61], axis = [1, 0, 0], radius = {radius}, invert = true");
        let [found, _] = permeability(&[4.0, 8.0, 8.0], &[tube], bench)?;
        let exact = PI * radius.powi(4) / 8.0 / 64.0;
        report.check(
            format!("tube, {} cells wide: permeability", 2.0 * radius),
            found,
            exact,
            Bound::Percent(percent),
            "Poiseuille",
        );
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn packs_of_grains_let_the_right_flow_through() {
        assert_passes(packs(&PACKS[..3], &cpu()));
    }

    #[test]
    fn narrow_slits_and_tubes_let_the_right_flow_through() {
        assert_passes(narrow_gaps(&cpu()));
    }
}
