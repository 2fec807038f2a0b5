//! Stands for `ranks.rs` in a build without MPI, where a run is one process.

use super::{Channel, launcher};
use crate::{Error, Result};

pub(crate) struct World;

impl World {
    /// Refuses to be one of several processes, each of which would run the whole case.
    pub fn join() -> Result<Self> {
        if launcher::processes() > Some(1) {
            return Err(Error::Input("this build has no MPI: install it again with `--features mpi`".into()));
        }
        Ok(Self)
    }
}

pub(crate) fn rank() -> usize {
    0
}

pub(crate) fn count() -> usize {
    1
}

pub(crate) fn on_this_machine() -> (usize, usize) {
    (0, 1)
}

pub(crate) fn send_start(_: &[u8]) {}

pub(crate) fn await_start() -> Option<Vec<u8>> {
    None
}

pub(super) fn channel(_: usize, _: [usize; 2], _: usize) -> Box<dyn Channel> {
    unreachable!("one process holds every slab")
}
