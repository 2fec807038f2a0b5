//! How two fluids share the pores: a drained start, effective permeabilities and trapped fluid.

use crate::Result;
use crate::verify::harness::{Bench, run_until_steady};
use crate::verify::report::{Bound, Report};

/// A core of liquid between two films of the ambient, across 48 cells.
pub(crate) fn core_and_films(bench: &Bench) -> Result<Report> {
    let (half_gap, mut report) = (24.0_f64, Report::default());
    for (half_core, ratio) in [12.0_f64, 17.3].into_iter().flat_map(|core| [0.1, 1.0, 10.0].map(|ratio| (core, ratio)))
    {
        let mut simulation = bench.start(&format!(
            "domain = {{ size = [4, 48], cells = [4, 48], body_force = [1e-5, 0] }}
             liquid = {{ density = 1, viscosity = {ratio} }}
             ambient = {{ density = 1, viscosity = 1 }}
             interface.tension = 0.1
             boundary.x = 'periodic'
             drop = [{{ shape = 'formula', distance = 'abs(y - 24) - {half_core}' }}]
             time = {{ steps = 1, steady = 1e-3 }}"
        ))?;
        run_until_steady(&mut simulation)?;
        let (whole, share) = (half_gap * half_gap / 3.0, half_core / half_gap);
        let core = share.powi(3) + 1.5 * ratio * share * (1.0 - share * share);
        let films = 0.5 * (1.0 - share).powi(2) * (2.0 + share);
        for (column, exact) in [("liquid_permeability", core), ("ambient_permeability", films)] {
            let what = format!("saturation {share:.2}, viscosity ratio {ratio}: {column}");
            report.check(what, simulation.diagnostic(column)?, whole * exact, Bound::Percent(5.0), "exact solution");
        }
    }
    Ok(report)
}

pub(crate) fn drained_start(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    for (saturation, keys) in
        [(0.15, ""), (0.5, ""), (0.85, ""), (0.4, ", from = 'x_min'"), (0.3, ", fluid = 'ambient'")]
    {
        let start = format!("initial.drained={{ saturation = {saturation}{keys} }}");
        let mut simulation = bench.with([start]).start(include_str!("../../../cases/relative_permeability.toml"))?;
        let what = format!("saturation{}", keys.replace('\'', ""));
        report.check(what, simulation.diagnostic("saturation")?, saturation, Bound::Within(0.02), "what was asked for");
    }
    // Three slits, of which the two widest hold five sixths of the pores.
    let mut simulation = bench.start(
        "domain = { size = [16, 48], cells = [16, 48] }
         liquid = { density = 1, viscosity = 1 }
         ambient = { density = 1, viscosity = 1 }
         interface.tension = 1
         boundary.x = 'periodic'
         solid = [{ shape = 'box', center = [8, 15], size = [99, 6] }, { shape = 'box', center = [8, 27], size = [99, 6] }]
         initial.drained.saturation = 0.83333
         time.steps = 1",
    )?;
    let what = "centroid of the ambient, among slits of 12, 6 and 18 cells";
    report.check(what, simulation.diagnostic("ambient_centroid_y")?, 21.0, Bound::Within(0.1), "the narrowest slit");
    Ok(report)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn a_core_and_its_films_have_the_exact_permeabilities() {
        assert_passes(core_and_films(&cpu()));
    }

    #[test]
    fn a_drained_start_fills_the_widest_pores_to_its_saturation() {
        assert_passes(drained_start(&cpu()));
    }

    #[test]
    fn fluid_is_trapped_where_it_has_no_way_out() {
        let (disc, band) =
            ("{shape='sphere', center=[2, 30], radius=10}", "{shape='box', center=[20, 9], size=[99, 10]}");
        let (slug, slanted) = (
            "{shape='box', center=[20, 0], size=[10, 999]}",
            "{shape='formula', distance='abs(mod(x - y, 48) - 24) - 6'}",
        );
        let (periodic, open) = ("boundary={x='periodic', y='periodic'}", "boundary={x='pressure', y='periodic'}");
        let plates = "boundary={x_min={type='pressure', passes='liquid'}, x_max={type='pressure', passes='ambient'}}";
        let (driven, share) = ("domain.body_force=[1e-3, 0]", |area: f64| area / (48.0 * 48.0));
        for (drops, settings, expected) in [
            (&[disc, band][..], &[periodic][..], [share(100.0 * PI), 0.0]),
            (&[slug], &[periodic], [0.0, 0.0]),
            (&[slug], &[periodic, driven], [share(480.0), 1.0 - share(480.0)]),
            (&[slanted], &[periodic, driven], [0.0, 0.0]),
            (&[slug], &[open], [share(480.0), 0.0]),
            (&[slug], &[plates, "wetting.contact_angle=120"], [share(480.0), share(15.0 * 48.0)]),
            (&[slug], &[], [share(480.0), 1.0 - share(480.0)]),
        ] {
            let text = format!(
                "domain = {{ size = [48, 48], cells = [48, 48] }}
                 liquid = {{ density = 1, viscosity = 1 }}
                 ambient = {{ density = 1, viscosity = 1 }}
                 interface.tension = 1
                 drop = [{}]
                 time.steps = 1",
                drops.join(", ")
            );
            let mut simulation = cpu().with(settings.iter().copied()).start(&text).unwrap();
            for (column, expected) in ["trapped_liquid", "trapped_ambient"].into_iter().zip(expected) {
                let found = simulation.diagnostic(column).unwrap();
                assert!((found - expected).abs() < 0.005, "{column} is {found} for {drops:?} with {settings:?}");
            }
        }
    }
}
