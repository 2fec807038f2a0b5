//! A grid that is decomposed into slabs along its last axis, and the messages between them, over threads or MPI.

mod communicator;
mod launcher;
mod partition;
#[cfg(any(test, feature = "mpi"))]
mod pieces;
#[cfg_attr(not(feature = "mpi"), path = "no_ranks.rs")]
pub(crate) mod ranks;
mod slab;

pub(crate) use communicator::{Communicator, TRAILER_BYTES, Traffic, decode, encode};
pub(crate) use partition::{fits, most_slabs, take_slab};
pub(crate) use slab::Slab;

/// Carries messages to one slab and from it, in order. Sending never waits.
trait Channel: Send {
    fn send(&mut self, message: Vec<u8>);
    /// `None` if the other end is gone.
    fn receive(&mut self) -> Option<Vec<u8>>;
}
