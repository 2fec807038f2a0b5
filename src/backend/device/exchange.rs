//! How values pass between slabs: on the GPU between those that share one, and otherwise through the host.
//!
//! Slabs on one GPU add their calls to one sequence. Their messages then only settle the order, and the host never waits
//! for the device.

use std::ops::Range;

use super::Device;
use super::route::{Parcels, Route};
use crate::Result;
use crate::backend::call::Call;
use crate::backend::kernels::walls::CopyRuns;
use crate::backend::signature::MAX_RESULTS;
use crate::backend::{Field, Launch, Precision};
use crate::grid::{End, Grid};
use crate::parallel::{Communicator, TRAILER_BYTES, decode, encode, ranks};

/// What a slab knows of the others.
#[derive(Default)]
pub(super) struct Neighbours {
    /// What it sends and what it receives on each route.
    routes: Vec<[Parcels; 2]>,
    /// For each slab, whether it is on the same GPU.
    is_sibling: Vec<bool>,
    /// If all are, where they leave their parts of a reduction. The two take turns, so that a slab which runs ahead
    /// does not overwrite what another has yet to merge.
    parts: Option<[Field; 2]>,
}

impl Device {
    /// Joins the devices of the other slabs. Every slab must call it.
    pub fn join(&mut self, comm: Communicator) -> Result<()> {
        self.comm = comm;
        let own = self.backend.as_gpu().map(|gpu| (ranks::rank(), gpu.family()));
        self.neighbours.is_sibling =
            self.comm.all_gather(own)?.iter().map(|other| own.is_some() && *other == own).collect();
        if self.neighbours.is_sibling.iter().all(|&is_sibling| is_sibling) {
            let len = MAX_RESULTS * self.comm.size();
            let parts = if self.comm.index == 0 { Some([self.zeros(len)?, self.zeros(len)?]) } else { None };
            self.neighbours.parts = self.comm.all_gather(parts)?[0];
        }
        Ok(())
    }

    pub(super) fn reduces_on_host(&self) -> bool {
        !self.comm.is_alone() && self.neighbours.parts.is_none()
    }

    /// Leaves the results over all slabs in the registers, to the same bit on each.
    pub(super) fn all_reduce(&mut self, call: &Call, is_empty: bool) -> Result<()> {
        if let Some((gpu, parts)) = self.backend.as_gpu().zip(self.neighbours.parts.as_mut()) {
            parts.swap(0, 1);
            gpu.reduce_part(call, parts[0], self.comm.index, self.comm.size());
            self.comm.all_gather(())?;
            gpu.merge_parts(call, parts[0], self.comm.size());
            return Ok(());
        }
        // The host follows each iteration of such a solve, so it sends no call that the gate would stop.
        if !is_empty {
            self.backend.dispatch(call);
        }
        let mut registers = self.backend.registers()?;
        let results = &mut registers[call.launch.results..][..call.signature.results()];
        let parts = self.comm.all_gather(if is_empty { vec![0.0; results.len()] } else { results.to_vec() })?;
        for (n, result) in results.iter_mut().enumerate() {
            let values = parts.iter().map(|part| part[n]);
            *result = if n < call.signature.sums { values.sum() } else { values.fold(0.0, f64::max) };
            // A GPU among the slabs would round it, and might then take another branch than the rest.
            *result = if self.precision == Precision::F32 { (*result as f32).into() } else { *result };
        }
        self.backend.set_registers(&registers);
        Ok(())
    }

    pub fn route(&mut self, sends: Parcels, receives: Parcels) -> Route {
        self.neighbours.routes.push([sends, receives]);
        Route(self.neighbours.routes.len() - 1)
    }

    /// Sends parts of `from` to other slabs, and puts what comes back into `to`. Every slab must call it.
    pub fn trade(&mut self, route: Route, from: Field, to: Field) {
        if self.failure.is_none() {
            let parcels = std::mem::take(&mut self.neighbours.routes[route.0]);
            self.failure = self.exchange(&parcels, from, to).err();
            self.neighbours.routes[route.0] = parcels;
        }
    }

    /// The same within one field, where there is a route.
    pub fn fetch(&mut self, route: Option<Route>, field: Field) {
        route.into_iter().for_each(|route| self.trade(route, field, field));
    }

    fn exchange(&mut self, parcels: &[Parcels; 2], from: Field, to: Field) -> Result<()> {
        let [sends, receives] = parcels.each_ref().map(|all| all.iter().enumerate().filter(|it| !it.1.is_empty()));
        for (peer, runs) in sends.clone() {
            let size = runs.iter().map(Range::len).sum::<usize>() * self.precision.bytes();
            if self.neighbours.is_sibling[peer] {
                self.comm.traffic.bytes += if peer == self.comm.index { 0 } else { size };
                self.comm.send(peer, encode(&(from, runs)));
            } else {
                let mut bytes = Vec::with_capacity(size + TRAILER_BYTES);
                self.backend.pack(from, runs, &mut bytes)?;
                self.comm.send(peer, bytes);
            }
        }
        for (peer, runs) in receives {
            let message = self.comm.receive(peer)?;
            if self.neighbours.is_sibling[peer] {
                let (source, given): (Field, Vec<Range<usize>>) = decode(&message)?;
                self.copy([source, to], &given, runs);
                self.comm.send(peer, Vec::new());
            } else {
                self.backend.unpack(to, runs, &message);
            }
        }
        // A sibling's copy must come before whatever this slab does to the field next.
        for (peer, _) in sends.filter(|&(peer, _)| self.neighbours.is_sibling[peer]) {
            self.comm.receive(peer)?;
        }
        Ok(())
    }

    /// Copies the entries of the runs `given` of one field to the runs `taken` of another.
    pub fn copy(&mut self, [source, sink]: [Field; 2], given: &[Range<usize>], taken: &[Range<usize>]) {
        let launch = Launch::new(Grid::new(3, [1; 3], [[End::Wall; 2]; 3]));
        for Block { starts: [source_start, sink_start], gaps: [source_gap, sink_gap], length, count } in
            blocks(given, taken)
        {
            let copy = CopyRuns { source, sink, source_start, source_gap, sink_start, sink_gap, length };
            self.run(launch.items(count * length), copy);
        }
    }
}

/// Runs of one length, evenly spaced both where they come from and where they go. One dispatch copies them.
#[derive(Debug, PartialEq)]
struct Block {
    starts: [usize; 2],
    gaps: [usize; 2],
    length: usize,
    count: usize,
}

/// Pairs two lists of runs that have equal numbers of entries.
fn blocks(given: &[Range<usize>], taken: &[Range<usize>]) -> Vec<Block> {
    let (mut blocks, mut taken, mut room) = (Vec::<Block>::new(), taken.iter().cloned(), 0..0);
    for mut run in given.iter().cloned() {
        while !run.is_empty() {
            if room.is_empty() {
                room = taken.next().expect("both ends of a route count the same entries");
            }
            let (starts, length) = ([run.start, room.start], run.len().min(room.len()));
            (run.start, room.start) = (run.start + length, room.start + length);
            if !blocks.last_mut().is_some_and(|block| block.takes_in(starts, length)) {
                blocks.push(Block { starts, gaps: [0; 2], length, count: 1 });
            }
        }
    }
    blocks
}

impl Block {
    /// Grows by one run, if that continues it.
    fn takes_in(&mut self, starts: [usize; 2], length: usize) -> bool {
        if self.count == 1 {
            self.gaps = [0, 1].map(|n| starts[n].saturating_sub(self.starts[n]));
        }
        let continues = length == self.length && starts == [0, 1].map(|n| self.starts[n] + self.count * self.gaps[n]);
        self.count += usize::from(continues);
        continues
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_copied_however_each_side_has_joined_them() {
        let (given, taken) = ([2..4, 10..12, 18..20, 0..1, 30..35], [40..47, 3..5, 20..23]);
        assert_eq!(blocks(&given, &taken)[0], Block { starts: [2, 40], gaps: [8, 2], length: 2, count: 3 });
        let mut device = Device::default();
        let fields = [device.upload(&(0..50).collect::<Vec<u8>>()).unwrap(), device.zeros(50).unwrap()];
        device.copy(fields, &given, &taken);
        let mut expected = vec![0.0; 50];
        given.into_iter().flatten().zip(taken.into_iter().flatten()).for_each(|(from, to)| expected[to] = from as f64);
        assert_eq!(device.read(fields[1], 0..50).unwrap(), expected);
    }
}
