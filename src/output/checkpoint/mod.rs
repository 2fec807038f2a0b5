//! `checkpoint.bin`, and the one before it.

mod format;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::format::{Checkpoint, write as write_checkpoint};
use super::file::{self, AtomicFile, cannot_write};
use super::folder::{CHECKPOINTS, Folder};
use crate::simulation::Simulation;
use crate::{Error, Result};

/// Writes one under a name of the user's.
pub(crate) fn save_checkpoint(simulation: &mut Simulation, run: &impl Serialize, path: &Path) -> Result<()> {
    written(simulation, run, path)?.finish()?;
    file::sync_name(path);
    Ok(())
}

/// That file, or the latest that is whole in a run's folder, and what is wrong with a later one.
pub(crate) fn open_checkpoint<R: DeserializeOwned>(path: &Path) -> Result<(Checkpoint<R>, Option<Error>)> {
    if path.is_dir() {
        return Checkpoints::new(&Folder(path.into())).open();
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| format::unreadable(&name, cause))?;
    Ok((Checkpoint::open(name, file)?, None))
}

/// On the disk, but not yet under its name.
fn written(simulation: &mut Simulation, run: &impl Serialize, path: &Path) -> Result<AtomicFile> {
    let mut file = AtomicFile::create(path)?;
    format::write(simulation, run, |bytes| file.write(bytes))?;
    file.sync().map(|()| file)
}

/// The checkpoints in a folder.
pub(crate) struct Checkpoints {
    /// The latest and the previous one.
    paths: [PathBuf; 2],
    /// Their steps, where they are known to be whole.
    steps: [Option<u64>; 2],
}

impl Checkpoints {
    pub fn new(folder: &Folder) -> Self {
        Self { paths: CHECKPOINTS.map(|name| folder.path().join(name)), steps: [None; 2] }
    }

    /// The latest that is whole, and what is wrong with a later one.
    pub fn open<R: DeserializeOwned>(&mut self) -> Result<(Checkpoint<R>, Option<Error>)> {
        let mut fault = None;
        for (path, steps) in self.paths.iter().zip(&mut self.steps) {
            let name = path.display().to_string();
            let opened = match File::open(path) {
                Ok(file) => Checkpoint::open(name, file),
                Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
                Err(cause) => Err(format::unreadable(&name, cause)),
            };
            match opened {
                Ok(checkpoint) => {
                    *steps = Some(checkpoint.steps());
                    return Ok((checkpoint, fault));
                }
                Err(error) => fault = fault.or(Some(error)),
            }
        }
        Err(fault.unwrap_or_else(|| Error::Input(format!("there is no {}", self.paths[0].display()))))
    }

    /// The step that a resume would start from.
    pub fn latest(&self) -> Option<u64> {
        self.steps[0].or(self.steps[1])
    }

    /// Writes a new one, and drops any from a later step. At every moment one of the two names has a whole checkpoint.
    pub fn write(&mut self, simulation: &mut Simulation, run: &impl Serialize) -> Result<()> {
        let ([latest, previous], now) = (&self.paths, simulation.steps());
        let file = written(simulation, run, latest)?;
        if self.steps[0].is_some_and(|then| 0 < then && then < now) {
            fs::rename(latest, previous).map_err(|cause| cannot_write(previous, cause))?;
            self.steps = [None, self.steps[0]];
        }
        file.finish()?;
        self.steps[0] = Some(now);
        if self.steps[1].take_if(|then| *then > now).is_some() {
            file::remove(previous)?;
        }
        file::sync_name(latest);
        Ok(())
    }
}
