//! Saving, loading and changing a simulation that a program steps. Each goes through a checkpoint, as a stage does.

use std::io::Cursor;
use std::path::Path;

use serde::de::IgnoredAny;

use super::{Bookmark, Schedule};
use crate::case::Changes;
use crate::output::{Checkpoint, open_checkpoint, save_checkpoint, write_checkpoint};
use crate::{Error, Result, Simulation};

impl Simulation {
    /// Writes a checkpoint. A file of that name is replaced once the new one is whole.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let bookmark = Bookmark::first(Schedule::new(&self.case().time, &self.case().output)?, None);
        save_checkpoint(self, &bookmark, path.as_ref())
    }

    /// Takes up the state in a checkpoint, or in a run's folder, and keeps its own settings. After an error it is as
    /// it was.
    ///
    /// # Errors
    /// [`Error::Input`] if the file is damaged, or its case differs by more than a resume may change.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let (mut checkpoint, fault) = open_checkpoint::<IgnoredAny>(path.as_ref())?;
        let mut next = Self::new(&checkpoint.admit(&self.case().with(&[])?)?, &self.options)?;
        checkpoint.load(&mut next)?;
        fault.into_iter().for_each(|fault| next.warn(format!("{fault}; the checkpoint before it was loaded")));
        *self = next;
        Ok(())
    }

    /// Goes on from the present state with other `settings`, as a stage would. It repeats the set-up, and holds two
    /// simulations meanwhile. After an error it is as it was.
    ///
    /// # Errors
    /// [`Error::Input`] if a setting is wrong, or changes more than a resume may.
    pub fn set(&mut self, settings: &[&str]) -> Result<()> {
        let case = self.case().with(settings)?;
        if let Some(cause) = Changes::between(&self.case().to_toml(), &case.to_toml()).and_then(|it| it.refusal()) {
            return Err(Error::Input(format!("a simulation cannot go on when {cause}; start a new one")));
        }
        let mut bytes = Vec::new();
        write_checkpoint(self, &(), |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        let mut state = Checkpoint::<()>::open("the present state".into(), Cursor::new(bytes))?;
        let mut next = Self::new(&state.admit(&case)?, &self.options)?;
        state.hand_on(&mut next)?;
        *self = next;
        Ok(())
    }
}
