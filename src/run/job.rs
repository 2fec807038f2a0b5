//! A whole run for a program, which takes the place of the terminal and of its signals.

use std::path::{Path, PathBuf};

use super::{Voice, run_in_folder};
use crate::output::Destination;
use crate::{Case, Error, Options, Result};

/// Where [`run`] writes. Start from `Job::default()`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Job {
    /// The folder for the results. By default it is `out/NAME`, then `out/NAME-2` and so on.
    pub out: Option<PathBuf>,
    /// Replaces the results of an earlier run.
    pub overwrite: bool,
    /// Goes on from the folder's last checkpoint.
    pub resume: bool,
    /// Files of the case that will not last. They are copied to `arrays/`, by their names, and `case.toml` points there.
    pub keep: Vec<PathBuf>,
}

/// Follows a [`run`]. `()` is one that does nothing.
pub trait Watcher: Sync {
    /// Called every few steps, with the fraction of the run that is done.
    fn progress(&self, _fraction: f64, _time: f64, _steps: u64) {}

    /// Called once for each warning.
    fn warning(&self, _text: &str) {}

    /// Asked after each step. Once it is true, it must stay so: the run then writes a checkpoint, and returns.
    fn wants_stop(&self) -> bool {
        false
    }
}

impl Watcher for () {}

/// Does what `meniscus run` does, but prints nothing and leaves signals alone. Returns the folder of the results, whose
/// `summary.json` says how the run ended.
pub fn run(case: &Case, options: &Options, job: &Job, watcher: &dyn Watcher) -> Result<PathBuf> {
    let name = Path::new(Some(case.recipe.name()).filter(|name| !name.starts_with('<')).unwrap_or("case"));
    let destination = match (job.resume, job.overwrite) {
        (true, true) => return Err(Error::Input("a run cannot both resume and overwrite".into())),
        (true, false) => Destination::resume(job.out.as_deref(), name)?,
        (false, overwrite) => Destination::new(job.out.as_deref(), name, overwrite)?,
    };
    let voice = Voice { quiet: true, watcher: Some(watcher), ..Voice::default() };
    run_in_folder(case, options, destination, voice, &job.keep).map(|(_, folder)| folder)
}
