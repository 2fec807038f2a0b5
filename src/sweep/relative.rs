//! Relative permeabilities, for a sweep over the saturation. It measures the single-phase value that they are held against.

use std::collections::HashMap;
use std::path::Path;

use super::results::{Outcome, history};
use crate::case::{Face, InitialPhase, Phase};
use crate::{Case, Error, Options, Result, Simulation};

pub(super) const COLUMNS: [&str; 2] = ["liquid_relative_permeability", "ambient_relative_permeability"];
const EFFECTIVE: [&str; 2] = ["liquid_permeability", "ambient_permeability"];
const SINGLE_PHASE: &str = "single_phase_permeability";

const STEADY: f64 = 1e-3;
const MOST_STEPS: u64 = 100_000;

/// Whether these runs are driven, and differ in their saturation.
pub(super) fn apply_to(outcomes: &[Outcome]) -> bool {
    let driven =
        || outcomes.iter().filter(|it| it.value(EFFECTIVE[0]).is_some()).filter_map(|it| it.value("saturation"));
    driven().any(|saturation| driven().any(|other| (saturation - other).abs() > 0.01))
}

/// The permeabilities that have been measured, by their cases.
#[derive(Default)]
pub(super) struct References(HashMap<String, f64>);

impl References {
    /// Adds the columns to the outcome of a run of `case` in `folder`. `announce` is called before each measurement.
    pub fn add_to(
        &mut self,
        outcome: &mut Outcome,
        (case, folder): (&Case, &Path),
        options: &Options,
        announce: impl Fn(),
    ) -> Result<()> {
        let [Some(liquid), Some(ambient)] = EFFECTIVE.map(|column| settled(outcome, folder, column)) else {
            return Ok(());
        };
        let single = with_liquid_alone(case.stages.last().map_or(case, |stage| &stage.case));
        // Darcy's law needs a steady drive.
        if single.is_timed() {
            return Ok(());
        }
        let whole = match self.0.get(&single.to_toml()) {
            Some(&known) => known,
            None => {
                announce();
                *self.0.entry(single.to_toml()).or_insert(measure(&single, options)?)
            }
        };
        let values = [(SINGLE_PHASE, whole), (COLUMNS[0], liquid / whole), (COLUMNS[1], ambient / whole)];
        outcome.values.extend(values.map(|(name, value)| (name.into(), format!("{value:?}"))));
        Ok(())
    }
}

/// Blobs may go on breaking and joining for ever, so a run that is not steady gives its mean over the second half.
fn settled(outcome: &Outcome, folder: &Path, column: &str) -> Option<f64> {
    let last = outcome.value(column)?;
    let points = history(folder, column).filter(|_| outcome.status != "steady").unwrap_or_default();
    let late: Vec<f64> = points.iter().filter(|it| 2.0 * it.0 >= points[points.len() - 1].0).map(|it| it.1).collect();
    Some(if late.is_empty() { last } else { late.iter().sum::<f64>() / late.len() as f64 })
}

fn with_liquid_alone(case: &Case) -> Case {
    let mut single = Case { two_phase: None, title: None, stage: None, ..case.clone() };
    single.initial.phase = InitialPhase::Regions { fill: Phase::Liquid, drops: Vec::new(), bubbles: Vec::new() };
    single.time = crate::case::Time { end: None, steps: Some(MOST_STEPS), step: None, steady: Some(STEADY) };
    for face in single.boundary.as_flattened_mut() {
        if let Face::Open(opening) = face {
            (opening.fluid, opening.split) = (Phase::Liquid, None);
        }
    }
    single
}

fn measure(case: &Case, options: &Options) -> Result<f64> {
    let mut simulation = Simulation::new(case, options)?;
    while !simulation.is_steady() {
        if simulation.steps() >= MOST_STEPS {
            return Err(Error::Run(format!("the flow of the liquid alone is not steady after {MOST_STEPS} steps")));
        }
        simulation.advance(f64::INFINITY, u64::MAX)?;
    }
    simulation.diagnostic("permeability")
}
