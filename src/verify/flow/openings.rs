//! Inlets and pressure faces: what goes in, what it takes, and what comes out. Lengths are in cells.

use crate::case::Scheme;
use crate::verify::harness::{Bench, run_until_steady};
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const AXES: [&str; 3] = ["x", "y", "z"];

/// In percent. The paper's schemes solve for the pressure as if there were no solid, so some flow seeps through it.
const SEEPAGE: f64 = 0.2;

/// A box whose inlet, at this `side` of this axis, a sphere cuts.
fn injected(report: &mut Report, dim: usize, axis: usize, side: usize, bench: &Bench) -> Result<()> {
    let (rate, time, [inlet, outlet]) =
        (0.02 * 15f64.powi(dim as i32 - 1), 150.0, [side, 1 - side].map(|side| ["min", "max"][side]));
    let centre: Vec<f64> =
        (0..dim).map(|a| if a == axis { 0.7 + 16.0 * side as f64 } else { 6.3 + a as f64 }).collect();
    let text = format!(
        "domain = {{ size = {cells:?}, cells = {cells:?} }}
         liquid = {{ density = 1, viscosity = 1 }}
         ambient = {{ density = 0.5, viscosity = 0.3 }}
         interface.tension = 0.2
         boundary.{name}_{inlet} = {{ type = 'inlet', flow_rate = {rate} }}
         boundary.{name}_{outlet} = {{ type = 'pressure', value = 1e5 }}
         solid = [{{ shape = 'sphere', center = {centre:?}, radius = 4, contact_angle = 70 }}]
         time.steps = 1",
        cells = vec![17; dim],
        name = AXES[axis],
    );
    let mut simulation = bench.start(&text)?;
    let before = simulation.diagnostic("liquid_volume")?;
    simulation.run_until(time)?;
    let gained = simulation.diagnostic("liquid_volume")? - before;
    let (scheme, bound) = match simulation.case().solver.scheme {
        Scheme::Conservative => ("", 0.1),
        Scheme::Explicit => ("explicit, ", SEEPAGE),
        Scheme::SemiImplicit => ("semi_implicit, ", SEEPAGE),
    };
    let what = format!("{scheme}{dim}D, through {}_{inlet}: volume gained", AXES[axis]);
    report.check(what, gained, rate * time, Bound::Percent(bound), "rate × time");
    Ok(())
}

fn injections(inlets: &[[usize; 3]], bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    inlets.iter().try_for_each(|&[dim, axis, side]| injected(&mut report, dim, axis, side, bench))?;
    Ok(report)
}

pub(crate) fn injection(bench: &Bench) -> Result<Report> {
    let mut report = injections(&[[2, 0, 1], [2, 1, 0], [3, 0, 0], [3, 1, 1], [3, 2, 0], [3, 2, 1]], bench)?;
    for scheme in ["solver.scheme=explicit", "solver.scheme=semi_implicit"] {
        report.checks.extend(injections(&[[2, 0, 0], [3, 2, 0]], &bench.with([scheme]))?.checks);
    }
    Ok(report)
}

/// Plane Poiseuille flow, from a pressure face or from an inlet with the right profile. It carries a dye.
pub(crate) fn poiseuille(bench: &Bench) -> Result<Report> {
    const CHANNEL: &str = "
        domain = { size = [30, 20], cells = [30, 20] }
        liquid = { density = 1, viscosity = 1 }
        boundary.x_max = { type = 'pressure', value = 5 }
        scalar = [{ name = 'dye', diffusivity = 0.5 }]
        time = { steps = 1, steady = 1e-3 }";
    let drives = [("pressure", "value = 5.09"), ("inlet", "velocity = ['0.0015 * y * (20 - y)', 0]")];
    let mut report = Report::default();
    for (scheme, (kind, drive)) in
        ["conservative", "explicit", "semi_implicit"].into_iter().flat_map(|scheme| drives.map(|drive| (scheme, drive)))
    {
        let settings = [
            format!("solver.scheme={scheme}"),
            format!("boundary.x_min={{ type = '{kind}', {drive}, scalars.dye.value = 2 }}"),
        ];
        let mut simulation = bench.with(settings).start(CHANNEL)?;
        run_until_steady(&mut simulation)?;
        let mut check = |name: &str, measured: f64, expected: f64| {
            report.check(format!("{scheme}, {kind}: {name}"), measured, expected, Bound::Percent(0.5), "Poiseuille");
        };
        // Between two pressure faces the drop is given, and so proves nothing.
        let found_drop = (kind == "inlet").then_some(("pressure_drop", 0.09));
        let columns = [("flow_rate_x_min", 2.0), ("permeability", 400.0 / 12.0), ("dye_mean", 2.0)];
        for (name, expected) in columns.into_iter().chain(found_drop) {
            check(name, simulation.diagnostic(name)?, expected);
        }
        // A face that is half a cell out of place would change this by 1.7%.
        let middle_row = &simulation.field(Quantity::Pressure)?[300..330];
        check("pressure from the first cell to the last", middle_row[0] - middle_row[29], 0.09 * 29.0 / 30.0);
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::BackendChoice;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn the_volume_gained_is_rate_times_time() {
        assert_passes(injection(&cpu()));
        if crate::backend::testing::has_gpu() {
            let mut gpu = cpu();
            gpu.options.backend = BackendChoice::Gpu;
            assert_passes(injections(&[[2, 1, 1]], &gpu));
        }
    }

    #[test]
    fn open_faces_drive_poiseuille_flow_in_every_scheme() {
        assert_passes(poiseuille(&cpu()));
    }
}
