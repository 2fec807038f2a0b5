//! The processes of a run, through MPI. Rank 0 runs the command, and the others wait to be given slabs.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use mpi::environment::Universe;
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use mpi::{Tag, Threading};

use super::{Channel, launcher, pieces};
use crate::{Error, Result};

/// Channels between slabs have the tags above it.
const START: Tag = 0;

/// This process's number and the count of processes: among all, then among those on its machine.
static PLACES: OnceLock<[(usize, usize); 2]> = OnceLock::new();

/// MPI runs while this lives.
pub(crate) struct World(Option<Universe>);

impl World {
    pub fn join() -> Result<Self> {
        // Without a launcher, starting MPI would only cost time.
        let Some((universe, threading)) =
            launcher::processes().and_then(|_| mpi::initialize_with_threading(Threading::Multiple))
        else {
            return Ok(Self(None));
        };
        if threading != Threading::Multiple {
            return Err(Error::Run(
                "this MPI library does not support MPI_THREAD_MULTIPLE, which Meniscus needs".into(),
            ));
        }
        let all = universe.world();
        let place = |group: &SimpleCommunicator| (group.rank() as usize, group.size() as usize);
        PLACES.get_or_init(|| [place(&all), place(&all.split_shared(all.rank()))]);
        Ok(Self(Some(universe)))
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if self.0.is_some() && rank() == 0 {
            send_start(&[]);
        }
    }
}

pub(crate) fn rank() -> usize {
    PLACES.get().map_or(0, |[all, _]| all.0)
}

pub(crate) fn count() -> usize {
    PLACES.get().map_or(1, |[all, _]| all.1)
}

/// This process's number among those on its machine, and their count.
pub(crate) fn on_this_machine() -> (usize, usize) {
    PLACES.get().map_or((0, 1), |[_, near]| *near)
}

/// Calls the other ranks to a run, or with no bytes dismisses them.
pub(crate) fn send_start(message: &[u8]) {
    for rank in 1..count() {
        SimpleCommunicator::world().process_at_rank(rank as i32).send_with_tag(message, START);
    }
}

pub(crate) fn await_start() -> Option<Vec<u8>> {
    let world = SimpleCommunicator::world();
    // A blocking receive would spin, on a core that rank 0 may have work for.
    while world.process_at_rank(0).immediate_probe_with_tag(START).is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    Some(world.process_at_rank(0).receive_vec_with_tag(START).0).filter(|message: &Vec<u8>| !message.is_empty())
}

/// Between one of the `each` slabs of this rank and one of another's.
pub(super) fn channel(rank: usize, [own, other]: [usize; 2], each: usize) -> Box<dyn Channel> {
    let tag = |from: usize, to: usize| START + 1 + (from * each + to) as Tag;
    Box::new(Remote { rank: rank as i32, outgoing: tag(own, other), incoming: tag(other, own), sending: Vec::new() })
}

struct Remote {
    rank: i32,
    outgoing: Tag,
    incoming: Tag,
    sending: Vec<Sending>,
}

/// A request, with the message that it still reads a piece of.
type Sending = (Request<'static, [u8]>, Arc<Vec<u8>>);

// SAFETY: under MPI_THREAD_MULTIPLE, any thread may complete a request.
unsafe impl Send for Remote {}

impl Remote {
    fn free_sent(&mut self) {
        let unfinished = |(request, message): Sending| Some((request.test().err()?, message));
        self.sending = std::mem::take(&mut self.sending).into_iter().filter_map(unfinished).collect();
    }
}

impl Channel for Remote {
    fn send(&mut self, message: Vec<u8>) {
        self.free_sent();
        let (message, world) = (Arc::new(message), SimpleCommunicator::world());
        for piece in pieces::of(message.len()).map(|piece| &message[piece]) {
            // SAFETY: `sending` keeps the bytes in place and unchanged until the request has completed.
            let bytes: &'static [u8] = unsafe { std::slice::from_raw_parts(piece.as_ptr(), piece.len()) };
            let request = world.process_at_rank(self.rank).immediate_send_with_tag(StaticScope, bytes, self.outgoing);
            self.sending.push((request, message.clone()));
        }
    }

    fn receive(&mut self) -> Option<Vec<u8>> {
        let world = SimpleCommunicator::world();
        let message = pieces::join(|| world.process_at_rank(self.rank).receive_vec_with_tag(self.incoming).0);
        self.free_sent();
        Some(message)
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        self.sending.drain(..).for_each(|(request, _message)| request.wait_without_status());
    }
}
