//! `meniscus run`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::compute::ComputeArgs;
use super::{CaseArgs, invocation};
use crate::Result;
use crate::output::Destination;
use crate::run::{Voice, run};

const EXAMPLES: &str = "Examples:
  meniscus run drop.toml
  meniscus run drop.toml --out out/sixty --set wetting.contact_angle=60 --set 'domain.cells=[64,64]'
  meniscus run drop.toml --resume --set time.end=0.05";

/// Run a case and write its results
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Run {
    #[command(flatten)]
    case: CaseArgs,
    /// The folder for the results [default: out/NAME, then out/NAME-2 and so on]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    compute: ComputeArgs,
    /// Continue from the last checkpoint in --out, or in the newest of the default folders
    #[arg(long, conflicts_with = "overwrite")]
    resume: bool,
    /// Replace the results of an earlier run; other files in the folder stay
    #[arg(long)]
    overwrite: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

impl Run {
    pub fn execute(self) -> Result<()> {
        let options = self.compute.prepare()?;
        let case = self.case.load()?;
        let destination = match self.resume {
            true => Destination::resume(self.out.as_deref(), &self.case.path)?,
            false => Destination::new(self.out.as_deref(), &self.case.path, self.overwrite)?,
        };
        let words: Vec<String> =
            invocation().arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect();
        let voice =
            Voice { quiet: self.quiet, resume_command: Some(&|folder| resume_command(&words, folder)), watcher: None };
        run(&case, &options, destination, voice).map(drop)
    }
}

/// The command that was given, made to resume the run in this folder.
fn resume_command(given: &[String], folder: &Path) -> String {
    let mut words: Vec<String> =
        given.iter().filter(|word| *word != "--overwrite" && *word != "--resume").cloned().collect();
    if !words.iter().any(|word| word == "--out" || word.starts_with("--out=")) {
        words.extend(["--out".into(), folder.display().to_string()]);
    }
    format!("meniscus {} --resume", words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "))
}

/// As one word of the system's shell.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:+".contains(c) || (cfg!(windows) && c == '\\');
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else if cfg!(windows) {
        format!("\"{}\"", word.replace('"', "\\\""))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
