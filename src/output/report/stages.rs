//! The capillary pressure curve of a run with stages.

use std::path::Path;

use toml_edit::DocumentMut;

use super::html::{Html, element, text};
use super::plots::{Curve, read, svg};

/// Nothing, unless the saturation changes from stage to stage.
pub(super) fn curve(stages: &Path, case: &str) -> Option<Html> {
    let columns = read(stages).ok()?;
    let column = |name: &str| columns.iter().find(|column| column.name == name).map(|column| &column.values);
    let on_face = |fluid: &str| {
        let case: DocumentMut = case.parse().ok()?;
        let is_its = |face: &toml_edit::Item| face.get("fluid").and_then(|it| it.as_str()) == Some(fluid);
        column(&format!("pressure_{}", case.get("boundary")?.as_table()?.iter().find(|(_, face)| is_its(face))?.0))
    };
    // The means over the fluids also count what is trapped, at whatever pressure it has.
    let (heading, pressures): (_, Vec<f64>) = match on_face("liquid").zip(on_face("ambient")) {
        Some((liquid, ambient)) => (
            "Pressure of the liquid's face over the ambient's",
            liquid.iter().zip(ambient).map(|(a, b)| a - b).collect(),
        ),
        None => ("capillary_pressure", column("capillary_pressure")?.clone()),
    };
    let saturations = column("saturation").filter(|all| all.iter().any(|it| (it - all[0]).abs() > 1e-3))?;
    let branches = branches(&pressures);
    let curves = [("drainage", &branches[0]), ("imbibition", &branches[1])].map(|(name, stages)| {
        let pick =
            |values: &[f64]| stages.iter().map(|stage| stage.map_or(f64::NAN, |n| values[n])).collect::<Vec<_>>();
        (name, pick(saturations), pick(&pressures))
    });
    let curves = curves.each_ref().map(|(name, xs, ys)| Curve { xs, ys, name: Some(*name).filter(|_| !xs.is_empty()) });
    let figure = element("figure", element("h3", text(heading)) + Html::trusted(svg("saturation", &curves).ok()?));
    Some(element("div class=plots", figure))
}

/// The stages of drainage, where the pressure of the fluid that does not wet rises, and those of imbibition. Each leg
/// starts at the stage where it turned, and `None` parts it from the leg before.
fn branches(pressures: &[f64]) -> [Vec<Option<usize>>; 2] {
    let strongest = pressures.iter().fold(0.0, |most: f64, &it| if it.abs() > most.abs() { it } else { most });
    let (mut branches, mut branch) = ([Vec::new(), Vec::new()], 0);
    for n in 1..pressures.len() {
        let rise = (pressures[n] - pressures[n - 1]) * strongest.signum();
        branch = if rise.abs() > 1e-6 * strongest.abs() { usize::from(rise < 0.0) } else { branch };
        if branches[branch].last() != Some(&Some(n - 1)) {
            branches[branch].extend([None, Some(n - 1)]);
        }
        branches[branch].push(Some(n));
    }
    branches
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_leg_starts_where_the_pressure_turns_whichever_fluid_wets() {
        for sign in [1.0, -1.0] {
            let [drainage, imbibition] = super::branches(&[1.0, 2.0, 3.0, 1.0, 1.0, -0.5, 2.0].map(|p| sign * p));
            assert_eq!(drainage, [None, Some(0), Some(1), Some(2), None, Some(5), Some(6)]);
            assert_eq!(imbibition, [None, Some(2), Some(3), Some(4), Some(5)]);
        }
    }
}
