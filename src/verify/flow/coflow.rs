//! Two fluids that enter through one face. Lengths are in cells.

use std::f64::consts::PI;

use crate::verify::harness::{Bench, largest};
use crate::verify::report::{Bound, Report};
use crate::{Quantity, Result};

const CHANNEL: &str = "
    domain = { size = [80, 32], cells = [80, 32] }
    liquid = { density = 1, viscosity = 1 }
    ambient = { density = 1, viscosity = 1 }
    interface.tension = 0.05
    boundary.x_min = { type = 'inlet', velocity = [0.05, 0], fluid = '8.3 - y' }
    boundary.x_max = 'pressure'
    drop = [{ shape = 'plane', point = [0, 8.3], normal = [0, 1] }]
    time.steps = 1";

/// The height of the lower layer in a channel of height 1, from its share of the flow and its viscosity over the other's.
fn height(share: f64, ratio: f64) -> f64 {
    let share_at = |h: f64| {
        // The shear stress vanishes here.
        let crest = 0.5 * (h * h / ratio + 1.0 - h * h) / (h / ratio + 1.0 - h);
        let flow = |depth: f64, crest: f64| depth * depth * (crest / 2.0 - depth / 6.0);
        1.0 / (1.0 + ratio * flow(1.0 - h, 1.0 - crest) / flow(h, crest))
    };
    (1..40).fold(0.0, |low, n| Some(low + 0.5_f64.powi(n)).filter(|&h| share_at(h) < share).unwrap_or(low))
}

pub(crate) fn layers_and_jet(bench: &Bench) -> Result<Report> {
    let mut report = Report::default();
    let slower = "boundary.x_min.velocity=['0.02 + 0.04 * step(y - 8.3)', 0]";
    for (what, settings, flows, ratio) in [
        ("one speed", &[][..], [0.05 * 8.3, 0.05 * 23.7], 1.0),
        ("a slow, viscous layer", &[slower, "liquid.viscosity=4"], [0.02 * 8.3, 0.06 * 23.7], 4.0),
    ] {
        let mut simulation = bench.with(settings.iter().copied()).start(CHANNEL)?;
        simulation.run_until(8000.0)?;
        let mut check = |name: &str, measured, expected, bound, source| {
            report.check(format!("{what}: {name}"), measured, expected, bound, source);
        };
        let (liquid, whole) =
            (simulation.diagnostic("liquid_flow_rate_x_min")?, simulation.diagnostic("flow_rate_x_min")?);
        check("liquid in", liquid, flows[0], Bound::Percent(0.2), "speed × width");
        check("ambient in", whole - liquid, flows[1], Bound::Percent(0.2), "speed × width");
        check(
            "liquid out",
            -simulation.diagnostic("liquid_flow_rate_x_max")?,
            flows[0],
            Bound::Percent(1.0),
            "speed × width",
        );
        let phase = simulation.field(Quantity::Phase)?;
        let depth = phase.iter().skip(48).step_by(80).map(|c| 0.5 + 0.5 * c).sum();
        let expected = 32.0 * height(flows[0] / (flows[0] + flows[1]), ratio);
        check("depth downstream", depth, expected, Bound::Percent(2.0), "two-layer Poiseuille flow");
        check("largest size of C", largest(phase), 1.02, Bound::Below, "1 in either fluid");
    }

    let jet = [
        "domain={ size = [16, 24, 24], cells = [16, 24, 24] }",
        "drop=[]",
        "boundary.x_min={ type = 'inlet', velocity = ['0.02 + 0.04 * step(6.4 - hypot(y - 12.2, z - 11.7))', 0, 0], \
         fluid = '6.4 - hypot(y - 12.2, z - 11.7)' }",
    ];
    let mut simulation = bench.with(jet).start(CHANNEL)?;
    let before = simulation.diagnostic("liquid_volume")?;
    simulation.run_until(100.0)?;
    let gained = simulation.diagnostic("liquid_volume")? - before;
    report.check(
        "a round jet in 3D: volume gained",
        gained,
        6.0 * PI * 6.4 * 6.4,
        Bound::Percent(0.2),
        "speed × area × time",
    );
    Ok(report)
}

#[cfg(test)]
mod tests {
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn each_fluid_enters_through_its_own_part() {
        assert_passes(super::layers_and_jet(&cpu()));
    }
}
