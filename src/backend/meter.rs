//! A backend that passes everything on to another, and counts and times it while a [`Meter`] is on.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::call::Call;
use super::registers::{self, Registers};
use super::signature::{Argument, Over};
use super::span::Span;
use super::{Backend, Field, Precision};
use crate::{Error, Result};

/// The bytes that a call moves, when these fractions of its tiles run, lie in the band and are plain. It counts what a kernel
/// reads once, and what it writes twice, even if it uses only a part.
pub(super) fn counted_bytes(call: &Call, precision: Precision, [running, in_band, plain]: [f64; 3]) -> f64 {
    // Each word of a list's table may be the index of an entry.
    let reach = call.arguments.iter().find_map(|argument| match argument {
        Argument::Table(table) if call.signature.over == Over::Items => Some(table.words.len),
        _ => None,
    });
    let bytes = (0..call.arguments.len()).filter_map(|n| {
        let entry_bytes = match call.arguments[n] {
            Argument::Read(_) => precision.bytes(),
            Argument::Write(_) => 2 * precision.bytes(),
            _ => size_of::<u32>(),
        };
        let (entries, grid) = (call.needed(n).filter(|_| !call.is_repeated(n))?, &call.launch.grid);
        let entries = if reach.is_some() { call.arguments[n].field()?.len } else { entries };
        let banded = call.spans[n].banded(grid).map_or(0, |fields| entries * fields.len() / fields.end);
        let running = running - if matches!(call.spans[n], Span::Uneven | Span::UnevenVector) { plain } else { 0.0 };
        let whole = (entries - banded).min(reach.unwrap_or(usize::MAX));
        Some(entry_bytes as f64 * (running * whole as f64 + in_band * banded as f64))
    });
    bytes.sum::<f64>() + tiles(call).map_or(0, |tiles| tiles.len * precision.bytes()) as f64
}

fn tiles(call: &Call) -> Option<Field> {
    call.launch.tiles.filter(|_| call.signature.over == Over::Cells)
}

/// The sums over the calls of one kernel.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cost {
    pub dispatches: usize,
    pub bytes: f64,
    pub seconds: f64,
}

#[derive(Default)]
pub(crate) struct Reading {
    pub kernels: BTreeMap<&'static str, Cost>,
    /// The times that the host would have waited for a GPU.
    pub readbacks: usize,
    /// The first one that the meter itself met.
    error: Option<Error>,
}

#[derive(Default)]
struct Dials {
    /// `None` while the meter is off.
    reading: Option<Reading>,
    allocated: usize,
}

/// The host's end of a [`Metered`] backend.
#[derive(Clone, Default)]
pub(crate) struct Meter(Arc<Mutex<Dials>>);

impl Meter {
    fn dials(&self) -> MutexGuard<'_, Dials> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Meters `work`. Its kernels run one at a time, so it is slower than usual.
    pub fn read(&self, work: impl FnOnce() -> Result<()>) -> Result<Reading> {
        self.dials().reading = Some(Reading::default());
        let outcome = work();
        let mut reading = self.dials().reading.take().unwrap_or_default();
        outcome?;
        reading.error.take().map_or(Ok(reading), Err)
    }

    /// The bytes of all buffers on the device.
    pub fn allocated(&self) -> usize {
        self.dials().allocated
    }

    fn note(&self, change: impl FnOnce(&mut Reading)) {
        self.dials().reading.as_mut().map(change);
    }
}

pub(super) struct Metered {
    pub inner: Box<dyn Backend>,
    pub precision: Precision,
    /// False makes solvers treat the CPU as they would a GPU.
    pub is_synchronous: bool,
    pub meter: Meter,
}

impl Metered {
    fn measure(&mut self, call: &Call) -> Result<Cost> {
        let running = self.share(tiles(call), call)?;
        let plain = call.spans.iter().position(|span| matches!(span, Span::Plain));
        let plain = plain.map_or(Ok(0.0), |n| self.share(call.arguments[n].field(), call))?;
        let shares = [running, self.share(call.launch.band, call)?.min(running), plain];
        let is_skipped = registers::skips(&self.inner.registers()?, call.launch.gated);
        let bytes = if is_skipped { 0.0 } else { counted_bytes(call, self.precision, shares) };
        // A GPU gathers a reduction's partial results in a second dispatch.
        let dispatches = 1 + usize::from(!self.is_synchronous && call.signature.results() > 0);
        Ok(Cost { dispatches, bytes, seconds: self.inner.time(call)? })
    }

    /// Of the tiles that have a mark.
    fn share(&mut self, marks: Option<Field>, call: &Call) -> Result<f64> {
        let Some(marks) = marks else { return Ok(1.0) };
        let marks = self.inner.read(marks, call.launch.other.tiles())?;
        Ok(marks.iter().filter(|&&mark| mark != 0.0).count() as f64 / marks.len() as f64)
    }

    fn note_readback(&self) {
        self.meter.note(|reading| reading.readbacks += usize::from(!self.is_synchronous));
    }
}

impl Backend for Metered {
    fn allocate(&mut self, len: usize) -> Result<usize> {
        self.meter.dials().allocated += len * self.precision.bytes();
        self.inner.allocate(len)
    }

    fn allocate_table(&mut self, entries: &[u32]) -> Result<usize> {
        self.meter.dials().allocated += size_of_val(entries);
        self.inner.allocate_table(entries)
    }

    fn write(&mut self, field: Field, start: usize, values: &[f64]) {
        self.inner.write(field, start, values);
    }

    fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>> {
        self.note_readback();
        self.inner.read(field, range)
    }

    fn pack(&mut self, field: Field, runs: &[Range<usize>], bytes: &mut Vec<u8>) -> Result<()> {
        self.note_readback();
        self.inner.pack(field, runs, bytes)
    }

    fn unpack(&mut self, field: Field, runs: &[Range<usize>], bytes: &[u8]) {
        self.inner.unpack(field, runs, bytes);
    }

    fn dispatch(&mut self, call: &Call) {
        if self.meter.dials().reading.is_none() {
            return self.inner.dispatch(call);
        }
        let cost = self.measure(call);
        self.meter.note(|reading| match cost {
            Ok(cost) => {
                let sum = reading.kernels.entry(call.signature.name).or_default();
                sum.dispatches += cost.dispatches;
                sum.bytes += cost.bytes;
                sum.seconds += cost.seconds;
            }
            Err(error) => reading.error = reading.error.take().or(Some(error)),
        });
    }

    fn registers(&mut self) -> Result<Registers> {
        self.note_readback();
        self.inner.registers()
    }

    fn set_registers(&mut self, registers: &Registers) {
        self.inner.set_registers(registers);
    }

    fn is_synchronous(&self) -> bool {
        self.is_synchronous
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::kernels::linear::Tally;
    use crate::backend::kernels::measure::Triad;
    use crate::backend::kernels::walls::FillHalo;
    use crate::backend::{Device, Launch};
    use crate::grid::{End, Grid, TILE};

    #[test]
    fn counts_follow_the_documented_rules() {
        let (mut device, meter) = Device::counting();
        let grid = Grid::new(2, [40, 30, 1], [[End::Wall; 2]; 3]);
        let [a, b, c] = [(); 3].map(|()| device.zeros(grid.len).unwrap());
        let marks: Vec<u8> = (0..grid.len / TILE).map(|tile| grid.tiles().take(5).any(|t| t == tile).into()).collect();
        let (tiles, pairs) = (device.upload(&marks).unwrap(), device.table(&[1, 2, 3, 4]).unwrap());
        let launch = Launch::new(grid);
        let reading = meter.read(|| {
            device.run(launch.tiles(tiles), Triad { first: a, second: b, sums: c });
            // The registers are zero, which is a solve that has converged.
            device.run(launch.gated(), Triad { first: a, second: b, sums: c });
            device.run(launch.items(2), FillHalo { pairs, values: a });
            device.measure(launch.items(1), Tally { ceiling: 1.0, may_halt: 0 }).map(drop)
        });
        let reading = reading.unwrap();
        let found = |name| (reading.kernels[name].dispatches, reading.kernels[name].bytes.round() as usize);
        let in_five_tiles = (16.0 * grid.len as f64 * 5.0 / grid.tiles().len() as f64).round() as usize;
        assert_eq!(found("measure/triad"), (2, in_five_tiles + 4 * marks.len()));
        assert_eq!(found("walls/fill_halo"), (1, 16 + 2 * 16));
        assert_eq!(found("linear/tally"), (2, 0));
        assert_eq!(reading.readbacks, 1);
        assert_eq!(meter.allocated(), 4 * (3 * grid.len + marks.len() + 4));
    }
}
