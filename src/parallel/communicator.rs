//! The messages between the slabs of one run. Each slab has a thread, in this process or in another.
//!
//! Slab 0 leads: it sends a request, all serve it together, and each reports how that went. A slab that fails tells
//! all others, so none waits for it, and the leader returns the one error.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Channel, ranks};
use crate::{Error, Result};

impl Channel for (Sender<Vec<u8>>, Receiver<Vec<u8>>) {
    fn send(&mut self, message: Vec<u8>) {
        let _ = self.0.send(message);
    }

    fn receive(&mut self) -> Option<Vec<u8>> {
        self.1.recv().ok()
    }
}

// What a message holds. This and the number of the request are its last bytes.
const DATA: u8 = 0;
const BAD_INPUT: u8 = 1;
const FAILURE: u8 = 2;
const TOO_LARGE: u8 = 3;
const FAREWELL: u8 = 4;
pub(crate) const TRAILER_BYTES: usize = 1 + size_of::<u64>();

struct Peer {
    channel: Box<dyn Channel>,
    has_left: bool,
}

/// What one slab has sent to others, and how often it has waited for its GPU.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Traffic {
    pub messages: usize,
    pub bytes: usize,
    pub waits: usize,
}

/// One slab's end of the channels to all others. By default it is alone.
#[derive(Default)]
pub(crate) struct Communicator {
    /// The number of this slab.
    pub index: usize,
    /// Every slab, this one too; empty when alone.
    peers: Vec<Peer>,
    /// The requests so far. Messages left over from an earlier one are dropped.
    round: u64,
    pub traffic: Traffic,
    /// The other slabs of this process, if this is its first.
    pub threads: Vec<JoinHandle<()>>,
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data can be written to memory")
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes)
        .map_err(|cause| Error::Run(format!("the ranks do not understand each other ({cause}); run one build on all")))
}

impl Communicator {
    /// The ends of this process's slabs, where each rank has `each` of them.
    pub fn connect(each: usize) -> Vec<Self> {
        let (first, size) = (ranks::rank() * each, ranks::count() * each);
        let mut channels: Vec<Vec<Option<Box<dyn Channel>>>> =
            (0..each).map(|_| (0..size).map(|_| None).collect()).collect();
        for a in 0..each {
            channels[a][first + a] = Some(Box::new(mpsc::channel()));
            for b in 0..a {
                let (there, back) = (mpsc::channel(), mpsc::channel());
                channels[a][first + b] = Some(Box::new((there.0, back.1)));
                channels[b][first + a] = Some(Box::new((back.0, there.1)));
            }
        }
        let comm = |(own, channels): (usize, Vec<Option<Box<dyn Channel>>>)| {
            let peer = |(peer, channel): (usize, Option<Box<dyn Channel>>)| Peer {
                channel: channel.unwrap_or_else(|| ranks::channel(peer / each, [own, peer % each], each)),
                has_left: false,
            };
            let peers = channels.into_iter().enumerate().map(peer).collect();
            Self { index: first + own, peers, round: 0, traffic: Traffic::default(), threads: Vec::new() }
        };
        channels.into_iter().enumerate().map(comm).collect()
    }

    pub fn size(&self) -> usize {
        self.peers.len().max(1)
    }

    pub fn is_alone(&self) -> bool {
        self.size() == 1
    }

    fn others(&self) -> impl Iterator<Item = usize> + use<> {
        let own = self.index;
        (0..self.size()).filter(move |&peer| peer != own)
    }

    fn post(&mut self, peer: usize, kind: u8, mut message: Vec<u8>) {
        if peer != self.index {
            self.traffic.messages += 1;
            self.traffic.bytes += message.len();
        }
        message.push(kind);
        message.extend(self.round.to_le_bytes());
        self.peers[peer].channel.send(message);
    }

    pub fn send(&mut self, peer: usize, message: Vec<u8>) {
        self.post(peer, DATA, message);
    }

    pub fn receive(&mut self, peer: usize) -> Result<Vec<u8>> {
        let Peer { channel, has_left } = &mut self.peers[peer];
        while !*has_left && let Some(mut message) = channel.receive() {
            let trailer = message.split_off(message.len() - TRAILER_BYTES);
            let text = || String::from_utf8_lossy(&message).into_owned();
            match trailer[0] {
                FAREWELL => *has_left = true,
                _ if trailer[1..] != self.round.to_le_bytes() => {}
                BAD_INPUT => return Err(Error::Input(text())),
                TOO_LARGE => return Err(Error::TooLarge(text())),
                FAILURE => return Err(Error::Run(text())),
                _ => return Ok(message),
            }
        }
        *has_left = true;
        Err(Error::Run(format!("slab {peer} of {} has stopped", self.size())))
    }

    /// Every slab's value, in their order, on every slab.
    pub fn all_gather<T: Serialize + DeserializeOwned>(&mut self, value: T) -> Result<Vec<T>> {
        if self.is_alone() {
            return Ok(vec![value]);
        }
        let bytes = encode(&value);
        (0..self.size()).for_each(|peer| self.send(peer, bytes.clone()));
        (0..self.size()).map(|peer| decode(&self.receive(peer)?)).collect()
    }

    /// The same on the leader, and nothing on the others.
    pub fn gather<T: Serialize + DeserializeOwned>(&mut self, value: T) -> Result<Vec<T>> {
        if self.index > 0 {
            self.send(0, encode(&value));
            return Ok(Vec::new());
        }
        std::iter::once(Ok(value)).chain(self.others().map(|peer| decode(&self.receive(peer)?))).collect()
    }

    /// Every slab's items end to end on the leader, and none on the others.
    pub fn concatenate<T: Serialize + DeserializeOwned>(&mut self, items: Vec<T>) -> Result<Vec<T>> {
        let mut parts = self.gather(items)?.into_iter();
        let mut all = parts.next().unwrap_or_default();
        all.extend(parts.flatten());
        Ok(all)
    }

    pub fn sum(&mut self, value: f64) -> Result<f64> {
        Ok(self.all_gather(value)?.into_iter().sum())
    }

    pub fn max(&mut self, value: f64) -> Result<f64> {
        // Steps call it, and they allocate nothing in one slab.
        if self.is_alone() { Ok(value) } else { Ok(self.all_gather(value)?.into_iter().fold(value, f64::max)) }
    }

    /// The leader starts a round.
    pub fn send_request(&mut self, request: &impl Serialize) {
        self.round += 1;
        let bytes = encode(request);
        self.others().for_each(|peer| self.send(peer, bytes.clone()));
    }

    /// Fails once the leader has left.
    pub fn await_request<T: DeserializeOwned>(&mut self) -> Result<T> {
        self.round += 1;
        decode(&self.receive(0)?)
    }

    /// Ends a round. It has failed for the leader if it failed for any slab.
    pub fn conclude<T>(&mut self, outcome: Result<T>) -> Result<T> {
        if let Err(error) = &outcome {
            let kind = match error {
                Error::Input(_) => BAD_INPUT,
                Error::Run(_) => FAILURE,
                Error::TooLarge(_) => TOO_LARGE,
            };
            self.others().for_each(|peer| self.post(peer, kind, error.to_string().into_bytes()));
        }
        outcome.and_then(|value| self.gather(()).map(|_| value))
    }
}

impl Drop for Communicator {
    /// MPI cannot end while a message is on its way, so each slab reads its channels to their ends.
    fn drop(&mut self) {
        self.others().for_each(|peer| self.post(peer, FAREWELL, Vec::new()));
        for peer in self.others() {
            while !self.peers[peer].has_left {
                let _ = self.receive(peer);
            }
        }
        self.peers.clear();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failure_ends_the_round_for_all_and_the_next_round_works() {
        let work = |mut comm: Communicator| {
            let failure = if comm.index == 2 { Err(Error::Input("bad".into())) } else { comm.sum(1.0) };
            let first = comm.conclude(failure).unwrap_err();
            assert!(matches!(first, Error::Input(text) if text == "bad"));
            if comm.index == 0 {
                comm.send_request(&())
            } else {
                comm.await_request().unwrap()
            }
            assert_eq!(comm.all_gather(comm.index).unwrap(), [0, 1, 2]);
        };
        std::thread::scope(|scope| {
            for comm in Communicator::connect(3) {
                scope.spawn(move || work(comm));
            }
        });
    }
}
