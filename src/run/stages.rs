//! A run of several stages. Each is a run with an end of its own, which the next takes up as a resume would.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::fallback::{self, Fallback};
use super::{Ending, Run};
use crate::case::Stage;
use crate::output::{StageRow, rounded, write_stages};
use crate::scheme::clock::STEPS_IN_BATCH;
use crate::simulation::Simulation;
use crate::{Case, Error, Result};

/// With nothing else to end it, a stage is given up after this many steps for each cell along the box. A front takes
/// hundreds for a cell, at a capillary number of 1e-3.
const PATIENCE: u64 = 5000;
/// A stage may have these though the first has not, since they come with a drive.
const DRIVEN_COLUMNS: [&str; 3] = ["permeability", "liquid_permeability", "ambient_permeability"];

/// How far a run has got through its stages.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Position {
    /// Of those that are over, and so as many as lie before the present one.
    rows: Vec<StageRow>,
    /// The time and the step at which it began.
    time: f64,
    steps: u64,
    /// For each column of `until`: its name and value, and whether it was above that when first seen.
    sides: Vec<(String, f64, bool)>,
    /// The step at which those were last looked at, and how far each then was from its value.
    #[serde(default)]
    gaps: (u64, Vec<f64>),
    /// A step before the next health check, if one of them is about to cross.
    #[serde(default)]
    pub next_look: Option<u64>,
}

impl Position {
    /// Of a run that takes up stages at this time and step.
    pub fn starting(time: f64, steps: u64) -> Self {
        Self { time, steps, ..Self::default() }
    }

    /// The case that is in force.
    pub fn case<'a>(&self, whole: &'a Case) -> Result<&'a Case> {
        let (number, count) = (self.rows.len() + 1, whole.stages.len());
        match self.stage(whole) {
            Some(stage) => Ok(&stage.case),
            None if number == 1 => Ok(whole),
            None => Err(Error::Input(format!(
                "cannot resume: the run is in stage {number}, but the case has {count}. Restore its stages, or start a new \
                 run without --resume"
            ))),
        }
    }

    fn stage<'a>(&self, whole: &'a Case) -> Option<&'a Stage> {
        whole.stages.get(self.rows.len())
    }

    /// How much of a run with stages is done, if all take equally long.
    pub fn fraction(&self, whole: &Case, time: f64) -> Option<f64> {
        let own = self.stage(whole)?.duration.map_or(0.0, |duration| (time - self.time) / duration);
        Some((self.rows.len() as f64 + own.min(1.0)) / whole.stages.len() as f64)
    }

    /// Takes in how far each column of `until` is from its value, and foresees when the first will get there.
    fn look(&mut self, steps: u64, gaps: Vec<f64>) {
        let (then, before) = &self.gaps;
        if steps > *then {
            let left = |(gap, before): (&f64, &f64)| (steps - then) as f64 * gap / (before - gap);
            let soonest = gaps.iter().zip(before).map(left).filter(|&left| left > 0.0).fold(f64::INFINITY, f64::min);
            let is_near = soonest.ceil() < (STEPS_IN_BATCH - steps % STEPS_IN_BATCH) as f64;
            self.next_look = is_near.then(|| steps + soonest.ceil() as u64);
        }
        self.gaps = (steps, gaps);
    }

    /// When its `duration` is over.
    pub fn end(&self, whole: &Case) -> f64 {
        self.stage(whole).and_then(|stage| stage.duration).map_or(f64::INFINITY, |duration| self.time + duration)
    }
}

/// Refuses an `until` that names no column. `simulation` is that of any stage.
pub(crate) fn check_columns(whole: &Case, simulation: &mut Simulation) -> Result<()> {
    if whole.stages.iter().all(|stage| stage.until.is_empty()) {
        return Ok(());
    }
    let row = simulation.diagnostics()?;
    for (number, stage) in (1..).zip(&whole.stages) {
        let is_driven = stage.case.domain.body_force != [0.0; 3] || stage.case.domain.gravity != [0.0; 3];
        let has_other_probes = stage.case.display.probes.len() != simulation.case().display.probes.len();
        let is_known = |column: &str| {
            row.iter().any(|(name, _)| name == column)
                || (is_driven && DRIVEN_COLUMNS.contains(&column))
                || (has_other_probes && column.starts_with("probe_"))
        };
        if let Some((column, _)) = stage.until.iter().find(|(column, _)| !is_known(column)) {
            let names: Vec<_> = row.iter().map(|(name, _)| name.as_str()).collect();
            return Err(Error::Input(format!(
                "`until` of stage {number} names `{column}`, which is no column of series.csv; they are {}",
                names.join(", ")
            )));
        }
    }
    Ok(())
}

impl Run<'_> {
    /// Brings the table of stages to where the run is, and says where that is.
    pub(super) fn begin_stage(&mut self) -> Result<()> {
        write_stages(&self.folder, &self.position.rows)?;
        if let Some(Stage { set, .. }) = self.position.stage(self.whole) {
            let set: String = set.iter().map(|(key, value)| format!(", {key} = {value}")).collect();
            self.progress.say(&format!("Stage {} of {}{set}", self.position.rows.len() + 1, self.whole.stages.len()));
        }
        Ok(())
    }

    /// Why the present stage is over, if it is. It depends on step numbers alone, so that a resume finds the same.
    pub(super) fn stage_ending(&mut self, simulation: &mut Simulation) -> Result<Option<&'static str>> {
        let Some(stage) = self.position.stage(self.whole) else { return Ok(None) };
        let (time, steps, caps) = (simulation.time(), simulation.steps(), &self.case.time);
        let (taken, mut has_crossed) = (steps - self.position.steps, false);
        let is_foreseen = self.position.next_look == Some(steps) || self.position.gaps.0 == steps;
        let (looks, mut gaps) = (taken == 0 || steps.is_multiple_of(STEPS_IN_BATCH) || is_foreseen, Vec::new());
        for (column, goal) in stage.until.iter().filter(|_| looks) {
            let value = simulation.diagnostic(column)?;
            // A checkpoint's header can hold no NaN.
            gaps.push(if value.is_finite() { goal - value } else { 0.0 });
            match self.position.sides.iter().find(|(name, its_goal, _)| (name, its_goal) == (column, goal)) {
                Some(&(.., was_above)) => {
                    has_crossed |= taken > 0 && if was_above { value <= *goal } else { value >= *goal }
                }
                None => self.position.sides.extend((!value.is_nan()).then(|| (column.clone(), *goal, value > *goal))),
            }
        }
        if looks {
            self.position.look(steps, gaps);
        }
        let is_endless = stage.duration.is_none() && caps.end.is_none() && caps.steps.is_none();
        let longest = self.case.domain.cells.into_iter().fold(1, usize::max) as u64;
        let endings = [
            ("until", has_crossed),
            ("steady", simulation.is_steady()),
            ("duration", time >= self.position.end(self.whole) * (1.0 - 1e-12)),
            ("time.end", caps.end.is_some_and(|end| time >= end)),
            ("time.steps", caps.steps.is_some_and(|last| steps >= last)),
            ("unsettled", is_endless && taken >= PATIENCE * longest),
        ];
        Ok(endings.into_iter().find(|&(_, applies)| applies).map(|(reason, _)| reason))
    }

    /// Records a stage that has ended. Gives the simulation to go on with, and whether the whole run is over.
    pub(super) fn end_stage(&mut self, mut simulation: Simulation, ending: Ending) -> Result<(Simulation, bool)> {
        let reason = if ending == Ending::Interrupted { None } else { self.stage_ending(&mut simulation)? };
        let Some((stage, reason)) = self.position.stage(self.whole).zip(reason) else { return Ok((simulation, true)) };
        let (time, steps, number) = (simulation.time(), simulation.steps(), self.position.rows.len() + 1);
        let mut rows = self.position.rows.clone();
        rows.push(StageRow::new(&stage.set, &simulation.diagnostics()?, reason));
        write_stages(&self.folder, &rows)?;

        let (taken, left) = (steps - self.position.steps, self.whole.stages.len() - number);
        let awaited = match (stage.case.time.steady.is_some(), !stage.until.is_empty()) {
            (false, false) => None,
            (true, _) => Some("did not settle to its `steady`"),
            (false, true) => Some("did not reach its `until`"),
        };
        if let Some(failure) = awaited.filter(|_| !["until", "steady"].contains(&reason)) {
            let message = match reason {
                "unsettled" => {
                    format!("stage {number} {failure} in {taken} steps, and was ended; a `duration` gives it longer")
                }
                _ => format!("stage {number} {failure} before `{reason}` ended it, at t = {}", rounded(time)),
            };
            // With a target to reach, a stage that runs its time has done as it was told.
            if reason == "duration" && stage.case.time.steady.is_none() {
                self.progress.say(&message)
            } else {
                simulation.warn(message)
            }
        }
        let caps = &self.case.time;
        let is_capped = caps.end.is_some_and(|end| time >= end) || caps.steps.is_some_and(|last| steps >= last);
        if is_capped && left > 0 {
            simulation
                .warn(format!("the run reached the end that [time] sets in stage {number}, with {left} more to go"));
        }
        self.progress.warn_of(simulation.warnings());
        if is_capped || left == 0 {
            return Ok((simulation, true));
        }

        let started = Instant::now();
        let mut state = fallback::copy(&self.folder, &mut simulation, &self.bookmark())?;
        // There may be no room for two.
        drop(simulation);
        self.position = Position { rows, ..Position::starting(time, steps) };
        self.case = state.admit(self.position.case(self.whole)?)?;
        let mut simulation = Simulation::new(&self.case, self.options)?;
        state.hand_on(&mut simulation)?;
        self.schedule = state.schedule(&self.case, self.position.end(self.whole))?;
        self.stage_ending(&mut simulation)?;
        let start = fallback::copy(&self.folder, &mut simulation, &self.bookmark())?;
        self.fallback = Fallback::new(&self.folder, &mut simulation, start);
        self.seconds.setup += started.elapsed().as_secs_f64();
        self.begin_stage().map(|()| (simulation, false))
    }
}
