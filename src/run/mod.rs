//! The time loop: step to each stop of the schedule, and write what is due there.

mod blowup;
mod fallback;
mod interrupt;
pub(crate) mod job;
mod outputs;
mod progress;
mod saving;
mod schedule;
mod stages;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use self::fallback::Fallback;
pub(crate) use self::interrupt::exit_code;
use self::job::Watcher;
use self::outputs::Outputs;
use self::progress::Progress;
pub(crate) use self::schedule::Schedule;
use self::stages::Position;
pub(crate) use self::stages::check_columns;
use crate::output::{self, Checkpoint, Checkpoints, Destination, Folder, Seconds, Status, Summary, rounded};
use crate::simulation::{Options, Simulation};
use crate::{Case, Error, Result};

/// How a run that met no error ended. After `Interrupted` the process should end, with [`exit_code`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    Steady,
    Interrupted,
}

/// What a run tells the user.
#[derive(Clone, Copy, Default)]
pub(crate) struct Voice<'a> {
    /// Only warnings and errors.
    pub quiet: bool,
    /// Gives the command that resumes the run in a folder.
    pub resume_command: Option<&'a dyn Fn(&Path) -> String>,
    /// Takes the place of the terminal and of signals.
    pub watcher: Option<&'a dyn Watcher>,
}

fn wants_stop(watcher: Option<&dyn Watcher>) -> bool {
    watcher.map_or_else(interrupt::is_raised, Watcher::wants_stop)
}

/// Runs or resumes a case, to its end or to a signal. Once it has begun, it leaves a summary however it ends.
pub(crate) fn run(whole: &Case, options: &Options, destination: Destination, voice: Voice) -> Result<Ending> {
    run_in_folder(whole, options, destination, voice, &[]).map(|(ending, _)| ending)
}

/// Gives the folder too. `kept` are as `Job::keep`.
fn run_in_folder(
    whole: &Case,
    options: &Options,
    destination: Destination,
    voice: Voice,
    kept: &[PathBuf],
) -> Result<(Ending, PathBuf)> {
    let started = Instant::now();
    if voice.watcher.is_none() {
        interrupt::listen();
    }
    let mut progress = Progress::new(voice.quiet, voice.watcher);
    let mut position = (!whole.stages.is_empty()).then(Position::default);
    let (mut case, mut resumed) = (whole.at_start().clone(), None);
    let mut schedule = Schedule::new(&case.time, &case.output)?;
    if let Some(folder) = destination.resumed() {
        let mut checkpoints = Checkpoints::new(&folder);
        let (checkpoint, fault) = checkpoints.open::<Bookmark>()?;
        let taken_up = position.map(|_| Position::starting(checkpoint.time(), checkpoint.steps()));
        position = checkpoint.run().position.clone().or(taken_up);
        case = checkpoint.admit(position.clone().unwrap_or_default().case(whole)?)?;
        schedule = checkpoint.schedule(&case, f64::INFINITY)?;
        let fault = fault.map(|fault| format!("{fault}; the run went on from the checkpoint before it"));
        resumed = Some((checkpoints, checkpoint, fault));
    }
    let mut simulation = Simulation::new(&case, options)?;
    check_columns(whole, &mut simulation)?;

    if voice.watcher.is_some_and(Watcher::wants_stop) {
        return Err(Error::Run("the run was stopped before it began".into()));
    }
    let _deferral = voice.watcher.is_none().then(interrupt::Deferral::new);
    let (folder, _lock) = destination.create()?;
    let (checkpoints, start) = match resumed {
        Some((checkpoints, mut checkpoint, fault)) => {
            if checkpoint.run().position.is_none() && position.is_some() {
                checkpoint.hand_on(&mut simulation)?;
            } else {
                checkpoint.load(&mut simulation)?;
            }
            if checkpoint.steps() == 0 {
                progress.say("The only checkpoint is that of the start, so the run begins again");
            }
            fault.into_iter().for_each(|fault| simulation.warn(fault));
            (checkpoints, checkpoint)
        }
        None => {
            let needed = output::disk_bytes(&case, simulation.precision(), simulation.full_step())
                + output::stage_bytes(whole, simulation.precision());
            output::lack_of_space(needed, folder.path()).into_iter().for_each(|lack| simulation.warn(lack));
            let bookmark = Bookmark::first(schedule.clone(), position.clone());
            (Checkpoints::new(&folder), fallback::copy(&folder, &mut simulation, &bookmark)?)
        }
    };
    progress.announce(&simulation, folder.path());
    let before = start.run().seconds;
    let position = position.unwrap_or_default();
    schedule.end_by(position.end(whole));
    let mut run = Run {
        whole,
        case,
        position,
        options,
        voice,
        schedule,
        outputs: Outputs::new(&folder, &simulation),
        checkpoints,
        checkpointed: Instant::now(),
        sound_steps: simulation.steps(),
        fallback: Fallback::new(&folder, &mut simulation, start),
        folder,
        progress,
        seconds: Seconds { setup: before.setup + started.elapsed().as_secs_f64(), ..before },
    };

    let mut outcome = run.begin(&mut simulation, kept).and_then(|()| run.step_to_end(&mut simulation));
    loop {
        let summary = Summary::new(&simulation);
        simulation = match (simulation.blown_up(), &outcome) {
            (Some(field), _) => run.recover(simulation, field).map_err(|error| run.fail(summary, error))?,
            (None, Err(_)) => break,
            (None, &Ok(ending)) => match run.end_stage(simulation, ending).map_err(|error| run.fail(summary, error))? {
                (next, false) => next,
                (last, true) => {
                    simulation = last;
                    break;
                }
            },
        };
        outcome = run.step_to_end(&mut simulation);
    }
    run.progress.warn_of(simulation.warnings());
    let outcome = outcome.and_then(|ending| run.end(&mut simulation, ending, started).map(|()| ending));
    Ok((outcome.map_err(|error| run.fail(Summary::new(&simulation), error))?, run.folder.path().into()))
}

/// What a checkpoint holds of the run around the simulation.
#[derive(Debug, Serialize, Deserialize)]
struct Bookmark {
    schedule: Schedule,
    field_times: Vec<f64>,
    seconds: Seconds,
    /// In a run with stages.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    position: Option<Position>,
}

impl Bookmark {
    /// Before anything is written.
    fn first(schedule: Schedule, position: Option<Position>) -> Self {
        Self { schedule, field_times: Vec::new(), seconds: Seconds::default(), position }
    }
}

impl Checkpoint<Bookmark> {
    /// For going on from here with this case, until `end` at the latest.
    fn schedule(&self, case: &Case, end: f64) -> Result<Schedule> {
        let (mut schedule, time, steps) = (Schedule::new(&case.time, &case.output)?, self.time(), self.steps());
        if schedule.is_past_the_end(time, steps) {
            return Err(Error::Input(format!(
                "the run is at t = {}, step {steps}, which is past the end that the case asks for: raise `time.{}`",
                rounded(time),
                if case.time.steps.is_some_and(|last| last < steps) { "steps" } else { "end" }
            )));
        }
        schedule.resume(&self.run().schedule, &case.output, time, steps)?;
        schedule.end_by(end);
        Ok(schedule)
    }
}

struct Run<'a> {
    /// With its stages.
    whole: &'a Case,
    /// What is in force.
    case: Case,
    position: Position,
    options: &'a Options,
    voice: Voice<'a>,
    schedule: Schedule,
    folder: Folder,
    outputs: Outputs,
    checkpoints: Checkpoints,
    checkpointed: Instant,
    /// The last step after which every field was seen to be finite.
    sound_steps: u64,
    fallback: Fallback,
    progress: Progress<'a>,
    seconds: Seconds,
}

impl Run<'_> {
    /// Brings the folder to the state that the run starts from.
    fn begin(&mut self, simulation: &mut Simulation, kept: &[PathBuf]) -> Result<()> {
        // This one holds no fields, and lets a run that is killed in its first minutes be resumed like any other.
        if self.checkpoints.latest().is_none() && self.case.output.checkpoint.is_some() {
            self.write_checkpoint(simulation)?;
        }
        self.folder.remove_conclusions()?;
        self.rewind(simulation)?;
        self.begin_stage()?;
        if !self.whole.stages.is_empty() {
            return self.folder.write_case(self.whole, kept, simulation.steps() > 0);
        }
        let mut case = simulation.case().clone();
        self.schedule.fill_in(&mut case.output);
        self.folder.write_case(&case, kept, simulation.steps() > 0)
    }

    /// Removes what was written after the trusted state, which the simulation and the schedule are at.
    fn rewind(&mut self, simulation: &mut Simulation) -> Result<()> {
        let (written, times) = (self.schedule.written, &self.fallback.trusted.run().field_times);
        self.outputs.rewind(written, &times[..written[1].count.min(times.len())], simulation)
    }

    fn step_to_end(&mut self, simulation: &mut Simulation) -> Result<Ending> {
        loop {
            let (time, steps, step) = (simulation.time(), simulation.steps(), simulation.full_step());
            self.sound_steps = steps;
            if self.stage_ending(simulation)?.is_some() || simulation.is_steady() {
                self.schedule.end_by(time);
            }
            self.progress.warn_of(simulation.warnings());
            let fraction = self.position.fraction(self.whole, time).unwrap_or(self.schedule.fraction(time, steps));
            self.progress.update(fraction, time, steps);
            let started = Instant::now();
            let ending = self.write_what_is_due(simulation);
            self.seconds.output += started.elapsed().as_secs_f64();
            if let Some(ending) = ending? {
                return Ok(ending);
            }
            let (stop, started, watcher) = (self.schedule.next_stop(step), Instant::now(), self.voice.watcher);
            let last =
                self.position.next_look.filter(|&look| look > steps).map_or(stop.step, |look| look.min(stop.step));
            let advanced = simulation.advance_unless(stop.time, last - steps, &|| wants_stop(watcher));
            self.seconds.stepping += started.elapsed().as_secs_f64();
            advanced?;
        }
    }

    fn write_what_is_due(&mut self, simulation: &mut Simulation) -> Result<Option<Ending>> {
        let (time, steps) = (simulation.time(), simulation.steps());
        self.outputs.write(self.schedule.take_due(time, steps, simulation.full_step()), simulation)?;
        let ending = match self.schedule.is_over(time, steps) {
            true => Some(if simulation.is_steady() { Ending::Steady } else { Ending::Finished }),
            false => wants_stop(self.voice.watcher).then_some(Ending::Interrupted),
        };
        let is_due = |seconds: f64| ending.is_some() || self.checkpointed.elapsed().as_secs_f64() >= seconds;
        if ending == Some(Ending::Interrupted) || self.case.output.checkpoint.is_some_and(is_due) {
            self.write_checkpoint(simulation)?;
        }
        if self.fallback.wants(steps) && ending.is_none() {
            self.fallback.keep(simulation, &self.bookmark())?;
        }
        Ok(ending)
    }

    fn bookmark(&self) -> Bookmark {
        let field_times = self.outputs.fields.times().iter().copied().take(self.schedule.written[1].count).collect();
        let position = (!self.whole.stages.is_empty()).then(|| self.position.clone());
        Bookmark { schedule: self.schedule.clone(), field_times, seconds: self.seconds, position }
    }

    fn write_checkpoint(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.outputs.series.sync()?;
        self.checkpoints.write(simulation, &self.bookmark())?;
        self.checkpointed = Instant::now();
        Ok(())
    }

    fn end(&mut self, simulation: &mut Simulation, ending: Ending, started: Instant) -> Result<()> {
        let mut summary = Summary::new(simulation);
        if ending == Ending::Interrupted {
            summary.status = Status::Interrupted;
            self.conclude(&mut summary)?;
            if self.voice.watcher.is_some() {
                return Ok(());
            }
            interrupt::obey();
            let (time, steps) = (rounded(simulation.time()), simulation.steps());
            self.progress.print(&format!("Interrupted at t = {time}, step {steps}.{}", self.how_to_resume("")));
            return Ok(());
        }
        summary.status = if ending == Ending::Steady { Status::Steady } else { Status::Finished };
        if self.case.two_phase.is_none() {
            let last_row = simulation.diagnostics()?;
            summary.permeability = last_row.iter().find(|(name, _)| name == "permeability").map(|&(_, value)| value);
        }
        self.conclude(&mut summary)?;
        self.progress.report(simulation, summary.permeability);
        self.progress.finish(simulation, started.elapsed(), self.folder.path());
        Ok(())
    }

    /// Writes the summary, with the animation and the report. Those two are not worth failing for.
    fn conclude(&self, summary: &mut Summary) -> Result<()> {
        let started = Instant::now();
        let animated = output::write_animation(&self.folder);
        summary.seconds = Seconds { output: self.seconds.output + started.elapsed().as_secs_f64(), ..self.seconds };
        summary.write(&self.folder)?;
        if let Err(error) = animated.and(output::write_report(&self.folder))
            && !matches!(summary.status, Status::Failed { .. })
        {
            self.progress.warn(&error.to_string());
        }
        Ok(())
    }

    /// Leaves a summary if it can, and gives the one message for the user.
    fn fail(&self, mut summary: Summary, error: Error) -> Error {
        summary.status = Status::Failed { error: error.to_string() };
        // Whatever stops this has most likely caused the error too.
        let _ = self.conclude(&mut summary);
        let advice = self.how_to_resume(", once the cause is mended");
        Error::Run(if advice.is_empty() { error.to_string() } else { format!("{error}.{advice}") })
    }

    /// Empty, or it starts a new line.
    fn how_to_resume(&self, when: &str) -> String {
        let Some((steps, command)) = self.checkpoints.latest().zip(self.voice.resume_command) else {
            return String::new();
        };
        format!(
            "\nThe checkpoint of step {steps} is kept. To continue from it{when}:\n  {}",
            command(self.folder.path())
        )
    }
}
