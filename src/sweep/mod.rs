//! Runs a case for each of several values, in a folder each, and gathers one table and one plot.

mod chart;
mod relative;
mod results;
mod variants;

use std::path::{Path, PathBuf};

use self::results::Outcome;
pub(crate) use self::variants::{Variant, Variants};
use crate::output::{Destination, write_file};
use crate::run::{Ending, Voice};
use crate::{Case, Error, Options, Result};

const TABLE: &str = "sweep.csv";
const PLOT: &str = "sweep.svg";
/// Unless the user names a column, the first of these that tells the runs apart is plotted.
const TELLING: [&str; 5] = ["permeability", "wetted_area", "saturation", "interface_area", "max_speed"];

/// What to do with the results of an earlier sweep in the folder.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Earlier {
    Refuse,
    Resume,
    Overwrite,
}

pub(crate) struct Sweep<'a> {
    pub variants: Variants,
    /// Gives the case with these settings.
    pub load: &'a dyn Fn(&[String]) -> Result<Case>,
    pub case_file: &'a Path,
    pub options: Options,
    pub folder: PathBuf,
    pub earlier: Earlier,
    pub plotted: Option<&'a str>,
    pub quiet: bool,
    pub say: &'a dyn Fn(&str),
}

/// What one run needs.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    Start,
    Continue,
    Keep,
}

impl Sweep<'_> {
    /// A failed run stops none of the others, and makes this fail at the end.
    pub fn run(&self) -> Result<Ending> {
        let (all, tasks) = (&self.variants.all, self.prepare()?);
        let mut outcomes: Vec<_> = all.iter().map(|variant| Outcome::read(&self.folder.join(&variant.name))).collect();
        let mut ending = Ending::Finished;
        for (n, (variant, task)) in all.iter().zip(tasks).enumerate() {
            results::write_table(&self.folder.join(TABLE), &self.variants, &outcomes)?;
            let folder = self.folder.join(&variant.name);
            let note = if task == Task::Keep { ", done already" } else { "" };
            self.tell(&format!("[{}/{}] {}{note}", n + 1, all.len(), self.variants.settings(variant).join(" ")));
            if task == Task::Keep {
                continue;
            }
            let result = self.run_one(variant, &folder, task);
            outcomes[n] = result.as_ref().map_or_else(Outcome::failed, |_| Outcome::read(&folder));
            match result {
                Ok(Ending::Interrupted) => {
                    ending = Ending::Interrupted;
                    break;
                }
                Ok(_) => {}
                Err(error) => (self.say)(&format!("error: {}: {error}", variant.name)),
            }
        }
        results::write_table(&self.folder.join(TABLE), &self.variants, &outcomes)?;
        if ending != Ending::Interrupted && relative::apply_to(&outcomes) {
            if let Err(error) = self.relate(&mut outcomes) {
                (self.say)(&format!("warning: there are no relative permeabilities: {error}"));
            }
            results::write_table(&self.folder.join(TABLE), &self.variants, &outcomes)?;
        }
        let plot = if self.plot(&outcomes)? { format!(", and the plot {PLOT} beside it") } else { String::new() };
        self.tell(&format!("The table is {}{plot}", self.folder.join(TABLE).display()));
        match outcomes.iter().filter(|outcome| outcome.has_failed()).count() {
            failed @ 1.. if ending != Ending::Interrupted => {
                Err(Error::Run(format!("{failed} of {} runs failed; --resume tries them again", all.len())))
            }
            _ => Ok(ending),
        }
    }

    /// Makes every check that could stop the sweep before it changes anything, and then readies the folder.
    fn prepare(&self) -> Result<Vec<Task>> {
        let (mut tasks, mut refusals) = (Vec::new(), Vec::new());
        for variant in &self.variants.all {
            let folder = self.folder.join(&variant.name);
            if self.earlier == Earlier::Refuse && (folder.exists() || self.folder.join(TABLE).exists()) {
                return Err(Error::Input(format!(
                    "{} holds an earlier sweep; pass --resume to continue it, --overwrite to replace it, or choose another --out",
                    self.folder.display()
                )));
            }
            tasks.push(match (self.load)(&self.variants.settings(variant)) {
                Ok(case) if self.earlier == Earlier::Resume => task(&case, &folder)?,
                Ok(_) => Task::Start,
                Err(error) => {
                    refusals.push(error);
                    Task::Start
                }
            });
        }
        if refusals.len() == tasks.len() {
            return Err(refusals.swap_remove(0));
        }
        if let Some(first) = refusals.first() {
            (self.say)(&format!("warning: {} of {} runs will fail: {first}", refusals.len(), tasks.len()));
        }
        // All at once, or a sweep that is stopped and resumed would meet old results among the new.
        let folders = self.variants.all.iter().map(|variant| self.folder.join(&variant.name));
        for folder in folders.filter(|folder| self.earlier == Earlier::Overwrite && folder.exists()) {
            Destination::new(Some(&folder), self.case_file, true)?.create()?;
        }
        let _ = std::fs::remove_file(self.folder.join(PLOT));
        std::fs::create_dir_all(&self.folder)
            .map_err(|cause| Error::Run(format!("cannot write {}: {cause}", self.folder.display())))?;
        Ok(tasks)
    }

    fn run_one(&self, variant: &Variant, folder: &Path, task: Task) -> Result<Ending> {
        let case = (self.load)(&self.variants.settings(variant))?;
        let destination = match task {
            Task::Continue => Destination::resume_or_start(folder)?,
            _ => Destination::new(Some(folder), self.case_file, true)?,
        };
        crate::run::run(&case, &self.options, destination, Voice { quiet: self.quiet, ..Voice::default() })
    }

    fn relate(&self, outcomes: &mut [Outcome]) -> Result<()> {
        let (mut references, announce) =
            (relative::References::default(), || self.tell("Measuring the single-phase permeability"));
        for (variant, outcome) in self.variants.all.iter().zip(outcomes).filter(|(_, outcome)| outcome.is_done()) {
            let (case, folder) = ((self.load)(&self.variants.settings(variant))?, self.folder.join(&variant.name));
            references.add_to(outcome, (&case, &folder), &self.options, announce)?;
        }
        Ok(())
    }

    /// Whether there was anything to plot.
    fn plot(&self, outcomes: &[Outcome]) -> Result<bool> {
        let columns = results::columns(outcomes);
        let wanted = self.plotted.filter(|name| columns.contains(name));
        if let Some(name) = self.plotted.filter(|_| wanted.is_none() && !columns.is_empty()) {
            (self.say)(&format!("warning: --plot {name} is none of the columns, which are {}", columns.join(", ")));
        }
        let differs = |column: &&str| {
            let values = || outcomes.iter().filter_map(|outcome| outcome.value(column));
            values().any(|value| values().next().is_some_and(|first| (value - first).abs() > 0.01 * first.abs()))
        };
        let shares = |outcome: &Outcome| {
            let [saturation, liquid, ambient] =
                ["saturation", relative::COLUMNS[0], relative::COLUMNS[1]].map(|it| outcome.value(it));
            Some([saturation?, liquid?, ambient?])
        };
        let runs = self.variants.all.iter().zip(outcomes).filter(|_| wanted.is_none());
        let relative: Vec<_> = runs.filter_map(|(variant, outcome)| Some((variant, shares(outcome)?))).collect();
        let usual = if relative.is_empty() { TELLING.into_iter().find(differs) } else { Some("liquid_permeability") };
        let column = wanted.or(usual).unwrap_or("max_speed");
        let curve = |(variant, outcome): (&'_ Variant, &Outcome)| {
            let history = results::history(&self.folder.join(&variant.name), column).unwrap_or_default();
            outcome.value(column).map(|last| (history, last))
        };
        let runs = self.variants.all.iter().zip(outcomes);
        let curves: Vec<_> = runs
            .filter_map(|run| curve(run).map(|(history, last)| chart::Curve { variant: run.0, history, last }))
            .collect();
        if curves.is_empty() {
            return Ok(false);
        }
        let picture = chart::draw(&self.variants.keys[0], column, &curves, &relative);
        write_file(
            &self.folder.join(PLOT),
            picture.map_err(|cause| Error::Run(format!("cannot draw {PLOT}: {cause}")))?,
        )?;
        Ok(true)
    }

    fn tell(&self, message: &str) {
        if !self.quiet {
            (self.say)(message);
        }
    }
}

/// What is left to do for `case` in a folder that a sweep may have used. One table must not mix different cases.
fn task(case: &Case, folder: &Path) -> Result<Task> {
    let (path, outcome) = (folder.join("case.toml"), Outcome::read(folder));
    if !path.exists() {
        return Ok(Task::Continue);
    }
    match Case::load(path, &[]).ok().filter(|saved| is_same_flow(case, saved)) {
        Some(saved) => {
            let ends = |case: &Case| (case.time.end, case.time.steps, case.time.steady);
            Ok(if outcome.is_done() && ends(case) == ends(&saved) { Task::Keep } else { Task::Continue })
        }
        None if outcome.has_failed() => Ok(Task::Start),
        None => Err(Error::Input(format!(
            "the case has changed since the run in {}; pass --overwrite to run all again, or choose another --out",
            folder.display()
        ))),
    }
}

/// Whether they differ only in their titles, ends and output, and in what the solver has filled in.
fn is_same_flow(case: &Case, saved: &Case) -> bool {
    let mut case = Case { title: saved.title.clone(), output: saved.output.clone(), ..case.clone() };
    case.time = crate::case::Time { step: case.time.step, ..saved.time };
    case.solver.tolerance = case.solver.tolerance.or(saved.solver.tolerance);
    if let Some((own, saved)) = case.two_phase.as_mut().zip(saved.two_phase.as_ref()) {
        own.mobility = own.mobility.or(saved.mobility);
    }
    case.to_toml() == saved.to_toml()
}
