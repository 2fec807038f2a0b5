//! The state that a run goes back to when it blows up. Which one that is depends on step numbers alone.

use std::io::{BufWriter, Write};

use super::Bookmark;
use crate::output::{Checkpoint, Folder, write_checkpoint};
use crate::simulation::Simulation;
use crate::{Error, Result};

/// A state is trusted once the run has outlived it by this many steps. A later one may hold the seed of the blow-up.
pub(super) const MARGIN: u64 = 128;
/// A larger state goes to a file with no name, which the system removes however the process ends.
const MOST_IN_MEMORY: usize = 4 << 20;
/// The steps between states: in memory, on disk, and on disk from a GPU, whose steps are far quicker than a disk.
const INTERVALS: [u64; 3] = [1024, 2048, 16384];

pub(super) struct Fallback {
    folder: Folder,
    interval: u64,
    pub trusted: Checkpoint<Bookmark>,
    /// A later one, until it has stood its test.
    candidate: Option<Checkpoint<Bookmark>>,
}

impl Fallback {
    /// `start` is what the run starts or resumes from.
    pub fn new(folder: &Folder, simulation: &mut Simulation, start: Checkpoint<Bookmark>) -> Self {
        let fields = simulation.parts().iter().filter(|part| !part.is_list).count();
        let bytes = fields * simulation.case().domain.cells.iter().product::<usize>() * simulation.precision().bytes();
        let kind = if bytes <= MOST_IN_MEMORY { 0 } else { 1 + usize::from(simulation.backend() == "gpu") };
        Self { folder: folder.clone(), interval: INTERVALS[kind], trusted: start, candidate: None }
    }

    /// Takes note that the run is sound after this many steps, and tells whether to `keep` its state.
    pub fn wants(&mut self, steps: u64) -> bool {
        if let Some(candidate) = self.candidate.take_if(|candidate| steps >= candidate.steps() + MARGIN) {
            self.trusted = candidate;
        }
        steps.is_multiple_of(self.interval) && steps > self.trusted.steps()
    }

    pub fn keep(&mut self, simulation: &mut Simulation, bookmark: &Bookmark) -> Result<()> {
        self.candidate = Some(copy(&self.folder, simulation, bookmark)?);
        Ok(())
    }

    pub fn forget_candidate(&mut self) {
        self.candidate = None;
    }
}

/// A checkpoint that lasts as long as its handle.
pub(super) fn copy(folder: &Folder, simulation: &mut Simulation, bookmark: &Bookmark) -> Result<Checkpoint<Bookmark>> {
    let name = format!("a spare copy of the state in {}", folder.path().display());
    let fail = |cause| Error::Run(format!("cannot write {name}: {cause}"));
    let mut store = BufWriter::new(tempfile::spooled_tempfile_in(MOST_IN_MEMORY, folder.path()));
    write_checkpoint(simulation, bookmark, |bytes| store.write_all(bytes).map_err(fail))?;
    let store = store.into_inner().map_err(|cause| fail(cause.into_error()))?;
    Checkpoint::open(name, store).map_err(|error| Error::Run(error.to_string()))
}
