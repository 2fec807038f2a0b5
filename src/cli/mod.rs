//! The command line, with one file for each command.

mod allocator;
mod bench;
mod cases;
mod check;
mod completions;
mod compute;
mod devices;
mod new;
mod report;
mod run;
mod schema;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::io::{ErrorKind, Write, stderr, stdout};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use clap::{Args, Parser, Subcommand, ValueEnum};
use signal_hook::consts::{SIGINT, SIGTERM};

pub use self::allocator::Allocator;
use crate::backend::Precision;
use crate::case::Builtin;
use crate::parallel::ranks;
use crate::parallel::ranks::World;
use crate::{Case, Error, Result};

const EXAMPLES: &str = "Examples:
  meniscus run drop_on_sphere
  meniscus cases
  meniscus new sliding_drop";

/// Simulates two fluids that wet solids of any shape
#[derive(Parser)]
#[command(name = "meniscus", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
    Report(report::Report),
    Sweep(sweep::Sweep),
    Cases(cases::Cases),
    New(new::New),
    Devices(devices::Devices),
    Verify(verify::Verify),
    Bench(bench::Bench),
    Schema(schema::Schema),
    Completions(completions::Completions),
}

/// How this process was started, for a command that starts another or tells how to.
struct Invocation {
    /// The program, and those of its arguments that make it this command.
    launcher: Vec<OsString>,
    arguments: Vec<OsString>,
}

static INVOCATION: OnceLock<Invocation> = OnceLock::new();

fn invocation() -> &'static Invocation {
    INVOCATION.get_or_init(|| Invocation {
        launcher: vec![std::env::current_exe().map_or_else(|_| "meniscus".into(), Into::into)],
        arguments: std::env::args_os().skip(1).collect(),
    })
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(execute())
}

/// The same, once, in a process that is an interpreter's. `launcher` starts another like it. Gives the exit code.
pub fn main_within(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    INVOCATION.get_or_init(|| Invocation { launcher, arguments });
    execute()
}

fn execute() -> u8 {
    let outcome = World::join().and_then(|_world| if ranks::rank() == 0 { lead() } else { follow() });
    outcome.unwrap_or_else(report)
}

/// Rank 0 takes the signals, and says how the run ended.
fn follow() -> Result<u8> {
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, Arc::default());
    }
    crate::simulation::serve().map(|()| 0)
}

fn lead() -> Result<u8> {
    // Exiting from here would leave the other ranks waiting.
    let command = match Cli::try_parse_from([&["meniscus".into()], &invocation().arguments[..]].concat()) {
        Ok(cli) => cli.command,
        Err(usage) => {
            let _ = usage.print();
            return Ok(usage.exit_code() as u8);
        }
    };
    if ranks::count() > 1 && matches!(command, Command::Verify(_) | Command::Bench(_)) {
        return Err(Error::Input("this command runs in one process: start it without mpirun".into()));
    }
    let outcome = match command {
        Command::Run(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Report(command) => command.execute(),
        Command::Sweep(command) => command.execute(),
        Command::Cases(command) => command.execute(),
        Command::New(command) => command.execute(),
        Command::Devices(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Bench(command) => command.execute(),
        Command::Schema(command) => command.execute(),
        Command::Completions(command) => command.execute(),
    };
    outcome.map(|()| crate::run::exit_code())
}

fn report(error: Error) -> u8 {
    say(&format!("error: {error}"));
    match error {
        Error::Run(_) | Error::TooLarge(_) => 1,
        Error::Input(_) => 2,
    }
}

/// The arguments of every command that reads a case.
#[derive(Args)]
struct CaseArgs {
    /// A TOML file, or a name from `meniscus cases`
    #[arg(value_name = "CASE")]
    path: PathBuf,
    /// Change the case: a dotted key and a TOML value. May be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
}

impl CaseArgs {
    fn load(&self) -> Result<Case> {
        self.warn_of_namesake();
        self.load_with(&[])
    }

    /// After `meniscus new NAME`, it is easy to edit the file and run the original.
    fn warn_of_namesake(&self) {
        let name = self.path.to_string_lossy();
        if self.builtin().is_some() && self.path.with_extension("toml").is_file() {
            say(&format!("warning: `{name}` is the built-in case; for your own file, give {name}.toml"));
        }
    }

    /// With `more` after the settings of `--set`.
    fn load_with(&self, more: &[String]) -> Result<Case> {
        let settings: Vec<&str> = self.settings.iter().chain(more).map(String::as_str).collect();
        let (name, with_extension) = (self.path.to_string_lossy(), self.path.with_added_extension("toml"));
        match self.builtin() {
            Some(builtin) => builtin.load(&settings),
            None if !self.path.is_file() && with_extension.is_file() => {
                Err(Error::Input(format!("there is no case {name}; did you mean {}?", with_extension.display())))
            }
            None if self.path.try_exists().is_ok_and(|exists| !exists) => {
                let hint = Builtin::hint(&self.path.file_stem().unwrap_or_default().to_string_lossy());
                Err(Error::Input(format!("there is no file {name}, and no built-in case of that name; {hint}")))
            }
            None => Case::load(&self.path, &settings),
        }
    }

    /// A file comes before the built-in case of its name.
    fn builtin(&self) -> Option<&'static Builtin> {
        Builtin::find(self.path.to_str()?).ok().filter(|_| !self.path.is_file())
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum PrecisionArg {
    F32,
    F64,
}

impl From<PrecisionArg> for Precision {
    fn from(precision: PrecisionArg) -> Self {
        match precision {
            PrecisionArg::F32 => Self::F32,
            PrecisionArg::F64 => Self::F64,
        }
    }
}

/// Prints a command's answer. A reader that leaves early, as `head` does, is no error.
fn print(lines: &[String]) -> Result<()> {
    match writeln!(stdout(), "{}", lines.join("\n")) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Run(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints a message. A closed pipe is no error.
fn say(message: &str) {
    let _ = writeln!(stderr(), "{message}");
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_examples_that_parse() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().expect("an example").to_string();
            let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  meniscus ")).collect();
            assert!(!examples.is_empty(), "{}", command.get_name());
            for example in examples {
                let words = example.split_whitespace().take_while(|&word| word != ">");
                assert!(Cli::try_parse_from(words).is_ok(), "{example}");
            }
        }
    }
}
