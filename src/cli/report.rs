//! `meniscus report`.

use std::path::PathBuf;

use clap::Args;

use super::{print, say};
use crate::Result;
use crate::output::{Folder, write_animation, write_report};

/// Make the animation and report.html of a run that is still going, or was killed
#[derive(Args)]
#[command(after_help = "Example:\n  meniscus report out/drop")]
pub(super) struct Report {
    /// The folder of the run
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Report {
    pub fn execute(self) -> Result<()> {
        let folder = Folder::of_results(&self.folder)?;
        write_animation(&folder)?;
        folder.fault_in_series().inspect(|fault| say(&format!("warning: {fault}")));
        print(&[write_report(&folder)?.display().to_string()])
    }
}
