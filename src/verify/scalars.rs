//! Passive scalars in a spherical shell, and in an annulus with radii of 1 and 2, off the grid's lines of symmetry.

use std::f64::consts::{LN_2, PI};

use glam::Vec3Swizzles;

use super::harness::{Bench, centres, largest, sample, times};
use super::plot::Plot;
use super::report::{Bound, Report};
use crate::{Quantity, Result, Simulation};

const ANNULUS: &str = "
    domain = { origin = [-2.113, -2.137], size = [4.25, 4.25], cells = [128, 128] }
    liquid = { density = 1, viscosity = 0.05 }
    solid = [{ shape = 'sphere', center = [0, 0], radius = 1 }, { shape = 'sphere', center = [0, 0], radius = 2, invert = true }]
    time.steps = 1";

const DIFFUSIVITY: f64 = 0.5;
/// What is left of the start by then is below 1e-5.
const STEADY: f64 = 16.0;

/// A scalar that starts at `outer`, is held there on the outer wall, and settles to `outer` + `slope` ln(2/r).
struct Profile {
    name: &'static str,
    inner: &'static str,
    outer: f64,
    slope: f64,
}

/// The flux from the inner wall is the diffusivity times the slope. The sizes try single precision.
const PROFILES: [Profile; 3] = [
    Profile { name: "value", inner: "{ value = 301 }", outer: 300.0, slope: 1.0 / LN_2 },
    Profile { name: "flux", inner: "{ flux = 1e-9 }", outer: 0.0, slope: 1e-9 / DIFFUSIVITY },
    Profile {
        name: "transfer",
        inner: "{ transfer = 2, value = -1 }",
        outer: 1.0,
        slope: -2.0 / (DIFFUSIVITY / 2.0 + LN_2),
    },
];

/// The place and the value of a scalar in each cell whose centre is in the fluid.
fn in_the_fluid(simulation: &mut Simulation, scalar: usize) -> Result<Vec<(glam::DVec2, f64)>> {
    let cells = centres(simulation).into_iter().map(Vec3Swizzles::xy).zip(simulation.field(Quantity::Scalar(scalar))?);
    // The margin is the most that the solver's polygon lies from a circle.
    Ok(cells.filter(|(at, _)| (1.001..1.999).contains(&at.length())).collect())
}

pub(super) fn annulus(bench: &Bench) -> Result<Report> {
    let own = PROFILES.iter().enumerate().flat_map(|(n, Profile { name, inner, outer, .. })| {
        [
            format!("scalar.{n}={{ name = '{name}', diffusivity = {DIFFUSIVITY}, initial = {outer} }}"),
            format!("solid.0.scalars.{name}={inner}"),
            format!("solid.1.scalars.{name}.value={outer}"),
        ]
    });
    let mut simulation = bench.with(own).with(["solver.flow=false"]).start(ANNULUS)?;
    simulation.run_until(STEADY)?;
    let (mut report, mut plot) = (Report::default(), Plot::new("scalar_annulus", "radius", "share of the exact range"));
    let exact = |radius: f64| (2.0 / radius).log2();
    for (n, &Profile { name, outer, slope, .. }) in PROFILES.iter().enumerate() {
        let cells = in_the_fluid(&mut simulation, n)?.into_iter();
        let mut profile: Vec<_> = cells.map(|(at, value)| (at.length(), (value - outer) / (slope * LN_2))).collect();
        let error = largest(profile.iter().map(|&(radius, fraction)| fraction - exact(radius)));
        report.check(
            format!("{name}: largest error over the range"),
            error,
            0.0,
            Bound::Within(0.005),
            "exact solution",
        );
        let mean = simulation.diagnostic(&format!("{name}_mean"))? - outer;
        report.check(
            format!("{name}: rise of the mean"),
            mean,
            slope * (0.5 - LN_2 / 3.0),
            Bound::Percent(0.5),
            "exact solution",
        );
        profile.sort_by(|a, b| a.0.total_cmp(&b.0));
        plot.ours(name, profile.iter().copied().step_by(1 + profile.len() / 100));
    }
    plot.reference("exact", times(1.0, 16).into_iter().map(|s| (1.0 + s, exact(1.0 + s))));
    report.plots.push(plot);
    Ok(report)
}

/// Steady conduction from a sphere that is held at 1, to a spherical wall that passes it on to 0.
pub(super) fn shell(bench: &Bench) -> Result<Report> {
    let (inner, outer, transfer, diffusivity) = (0.4, 0.93, 3.0, 2.0);
    let text = format!(
        "domain = {{ origin = [-1, -1, -1], size = [2, 2, 2], cells = [64, 64, 64] }}
         liquid = {{ density = 1, viscosity = 1 }}
         scalar = [{{ name = 'heat', diffusivity = {diffusivity} }}]
         solid = [{{ shape = 'sphere', center = [0, 0, 0], radius = {inner}, scalars.heat.value = 1 }},
                  {{ shape = 'sphere', center = [0, 0, 0], radius = {outer}, invert = true, scalars.heat = {{ transfer = {transfer}, value = 0 }} }}]
         solver.flow = false
         time = {{ steps = 1, step = 0.02 }}"
    );
    let mut simulation = bench.start(&text)?;
    // What is left of the start by then is below 1e-5.
    simulation.run_until(1.0)?;
    let resistance = |radius: f64| 1.0 / radius - 1.0 / outer + diffusivity / (transfer * outer * outer);
    let cells = centres(&simulation).into_iter().map(|at| at.length()).zip(simulation.field(Quantity::Scalar(0))?);
    let in_the_fluid = cells.filter(|(radius, _)| (inner + 0.001..outer - 0.001).contains(radius));
    let error = largest(in_the_fluid.map(|(radius, value)| value - resistance(radius) / resistance(inner)));
    let mut report = Report::default();
    report.check("largest error over the range", error, 0.0, Bound::Within(0.003), "exact solution");
    Ok(report)
}

/// A blob goes half way round on a solid-body rotation. It stays clear of the walls, so it spreads as in the open.
pub(super) fn blob(bench: &Bench) -> Result<Report> {
    let (variance, diffusivity) = (0.01, 3e-4);
    let own = [
        format!(
            "scalar=[{{ name = 'dye', diffusivity = {diffusivity}, initial = 'exp(-((x - 1.5)^2 + y^2)/(2*{variance}))' }}]"
        ),
        "initial.velocity=['-y', 'x']".into(),
        "solver.flow=false".into(),
    ];
    let error = |cells: usize| -> Result<f64> {
        let mut simulation =
            bench.with(own.clone()).with([format!("domain.cells=[{cells}, {cells}]")]).start(ANNULUS)?;
        simulation.run_until(PI)?;
        let spread = variance + 2.0 * diffusivity * PI;
        let exact =
            |at: glam::DVec2| variance / spread * (-at.distance_squared([-1.5, 0.0].into()) / (2.0 * spread)).exp();
        let cells = in_the_fluid(&mut simulation, 0)?;
        Ok(cells.iter().map(|&(at, value)| (value - exact(at)).abs()).sum::<f64>()
            / cells.iter().map(|&(at, _)| exact(at)).sum::<f64>())
    };
    let mut report = Report::default();
    let order = (error(128)? / error(256)?).log2();
    report.check("order of the mean error, 128² to 256²", order, 1.8, Bound::Above, "exact solution");
    Ok(report)
}

/// The inner cylinder is moved off centre, and turns.
pub(super) fn stirred(bench: &Bench) -> Result<Report> {
    let own = [
        "domain.cells=[64, 64]",
        "solid.0={ shape = 'sphere', center = [0.5, 0], radius = 1, velocity = ['-y', 'x - 0.5'] }",
        "scalar.0={ name = 'heat', diffusivity = 0.01, initial = '300 + tanh(5*y)' }",
        "scalar.1={ name = 'dye', diffusivity = 0, initial = '1e-9 * (1 + sign(y))/2' }",
    ];
    let mut simulation = bench.with(own).start(ANNULUS)?;
    let measure = |simulation: &mut Simulation| -> Result<Vec<f64>> {
        ["heat_mean", "dye_mean", "dye_min", "dye_max"].iter().map(|name| simulation.diagnostic(name)).collect()
    };
    let start = simulation.field(Quantity::Scalar(1))?;
    let rows = sample(&mut simulation, &times(20.0, 20), measure)?;
    let mut report = Report::default();
    for (n, (name, range)) in [("heat", 2.0), ("dye", 1e-9)].into_iter().enumerate() {
        let drift = largest(rows.iter().map(|row| (row[n] - rows[0][n]) / range));
        report.check(
            format!("{name}: drift of the mean over the range"),
            drift,
            0.0,
            Bound::Within(1e-6),
            "conservation",
        );
    }
    let excess = largest(rows.iter().map(|row| (-row[2]).max(row[3] - 1e-9).max(0.0) / 1e-9));
    report.check("dye: overshoot over the range", excess, 0.0, Bound::Within(1e-3), "maximum principle");
    let moved =
        largest(simulation.field(Quantity::Scalar(1))?.iter().zip(start).map(|(now, start)| (now - start) / 1e-9));
    report.check("dye: largest change over the range", moved, 0.5, Bound::Above, "the flow must stir it");
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn each_condition_gives_the_exact_profile() {
        assert_passes(annulus(&cpu()));
    }

    #[test]
    fn a_spherical_shell_conducts_as_it_should() {
        assert_passes(shell(&cpu()));
    }

    #[test]
    fn a_carried_blob_converges() {
        assert_passes(blob(&cpu()));
    }

    #[test]
    fn stirring_conserves_scalars() {
        assert_passes(stirred(&cpu()));
    }

    #[test]
    fn long_steps_are_stable_in_pores_as_narrow_as_cells() {
        let case = "
            domain = { size = [24, 24, 24], cells = [24, 24, 24] }
            liquid = { density = 1, viscosity = 1 }
            solid = [{ shape = 'formula', distance = 'sin(1.3*x + y/8)*cos(1.3*y) + sin(1.1*z + 0.8*x)*cos(0.7*y + 0.4*z) + 0.1' }]
            scalar = [{ name = 'held', diffusivity = 1, initial = 'sin(x*y)' }, { name = 'free', diffusivity = 1, initial = 'sin(x*y)' }]
            wetting.scalars.held.value = 0
            solver = { flow = false, scheme = 'explicit', walls = 'published' }
            time = { steps = 1, step = 100 }";
        let mut simulation = cpu().start(case).unwrap();
        simulation.run_to_step(3).unwrap();
        let [held, free] = [0, 1].map(|n| largest(simulation.field(Quantity::Scalar(n)).unwrap()));
        assert!(held < 1e-6 && free < 1.0, "{held} and {free}");
    }

    /// In 3D, with a formula on a wall of the box, a sphere that a mirror halves, and every scheme.
    #[test]
    fn walls_give_their_flux_times_their_area() {
        let case = "
            domain = { size = [2, 2, 2], cells = [20, 20, 20] }
            liquid = { density = 1, viscosity = 0.01 }
            scalar = [{ name = 'heat', diffusivity = 0.1 }]
            boundary = { x = 'periodic', y_min = 'symmetry', z_max.scalars.heat.flux = 'y' }
            solid = [{ shape = 'sphere', center = [1.03, 0, 0.96], radius = 0.8, scalars.heat.flux = 2 }]
            time.steps = 1";
        for settings in
            [&[][..], &["solver.scheme=semi_implicit"], &["solver.scheme=explicit", "solver.walls=published"]]
        {
            let mut simulation = cpu().with(settings.iter().copied()).start(case).unwrap();
            simulation.run_to_step(4).unwrap();
            let rate = simulation.diagnostic("heat_integral").unwrap() / simulation.time();
            assert!((rate / (4.0 + 4.0 * PI * 0.64) - 1.0).abs() < 0.01, "{settings:?}: {rate}");
        }
    }
}
