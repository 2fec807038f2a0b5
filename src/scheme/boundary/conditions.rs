//! Brings the lists that follow formulas in time to each step.
//!
//! The host works out the step's constants, and queues one upload. Kernels then put them in their places: a GPU that has
//! halted skips those with the rest of the step, but not an upload.

use std::ops::Range;

use rayon::prelude::*;

use super::list::List;
use super::walls::Walls;
use crate::backend::{Device, Field};
use crate::geometry::{NEW, OLD, Role, Signal, Stencils, Timed, Turning, WallPoint};
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Units;
use crate::{Error, Result};

/// Fewer are not worth another thread.
const ITEMS_IN_TASK: usize = 2048;

/// Sums of readings, and their part of the upload.
struct Part {
    sums: Stencils<f64>,
    unit: f64,
    range: Range<usize>,
    list: List,
    /// What they are entries of, unless a kernel reads them where they are.
    home: Option<Field>,
}

pub(crate) struct Conditions {
    signals: Vec<Signal>,
    readings: Vec<(usize, [f64; 3])>,
    /// Each reading at the old and the new time, and what that new time is.
    values: Vec<[f64; 2]>,
    time: f64,
    dim: usize,
    parts: Vec<Part>,
    ghosts: Vec<Turning>,
    /// Where the ghosts' new numbers start in the upload, and their changes over the step.
    turned: [usize; 2],
    upload: Vec<f64>,
    uploaded: Field,
}

impl Conditions {
    /// Also hands `walls` the lists that they apply within a step. `None` if this slab reads no formula in time.
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        timed: &Timed,
        walls: &mut Walls,
        units: Units,
    ) -> Result<Option<Self>> {
        if timed.readings.is_empty() {
            return Ok(None);
        }
        let Timed { signals, readings, slip, wall_velocities, tangents, pressures, rises, ghosts } = timed.clone();
        let [sliding, carrying] = walls.sliding_constants();
        let lists = [
            (slip, units.speed, sliding),
            (wall_velocities, units.speed, carrying),
            (tangents, units.speed, Some(walls.openings.tangents.data)),
            (pressures, units.pressure(), Some(walls.openings.pressures.data)),
            (rises, units.pressure(), None),
        ];
        let mut len = 0_usize;
        let mut reserve = |count: usize| {
            let start = len;
            len += count.max(1).next_multiple_of(64);
            start..start + count
        };
        let ranges = lists.each_ref().map(|(sums, ..)| reserve(sums.targets.len()));
        let turned = [(); 2].map(|()| reserve(Turning::COLUMNS.len() * ghosts.len()));
        let uploaded = device.zeros(len)?;
        let mut setter = |targets: &mut dyn Iterator<Item = usize>, range: &Range<usize>| {
            let mut stencils = Stencils::default();
            targets.for_each(|target| stencils.push(target, [], ()));
            List::over_list(device, cells, &stencils, &[])
                .map(|list| List { data: uploaded.part(range.clone()), ..list })
        };
        let mut parts = Vec::new();
        for ((sums, unit, home), range) in lists.into_iter().zip(ranges).filter(|(_, range)| !range.is_empty()) {
            let list = setter(&mut sums.targets.iter().map(|&target| target as usize), &range)?;
            if home.is_none() {
                walls.openings.rises = Some(list);
            }
            parts.push(Part { sums, unit, range, list, home });
        }
        if !ghosts.is_empty() {
            let mut entries = ghosts.iter().flat_map(|it| Turning::COLUMNS.map(|n| WallPoint::NUMBERS * it.item + n));
            walls.turning = Some((setter(&mut entries, &turned[0])?, uploaded.part(turned[1].clone())));
        }
        Ok(Some(Self {
            values: vec![[0.0; 2]; readings.len()],
            signals,
            readings,
            time: f64::NAN,
            dim: cells.grid.dim,
            parts,
            ghosts,
            turned: turned.map(|range| range.start),
            upload: vec![0.0; len],
            uploaded,
        }))
    }

    /// For a step between these times.
    pub fn set(&mut self, device: &mut Device, [old, new]: [f64; 2]) -> Result<()> {
        if old != self.time {
            self.read(old)?;
        }
        self.read(new)?;
        let values = &self.values;
        for Part { sums, unit, range, .. } in &self.parts {
            let each = self.upload[range.clone()].par_iter_mut().with_min_len(ITEMS_IN_TASK).enumerate();
            each.for_each(|(n, entry)| {
                let terms = sums.terms(n).map(|(donor, weight)| weight * values.as_flattened()[donor]);
                *entry = (sums.data[n] + terms.sum::<f64>()) / unit;
            });
        }
        let (numbers, changes) = self.upload[self.turned[0]..].split_at_mut(self.turned[1] - self.turned[0]);
        let [numbers, changes] = [numbers, changes].map(|entries| entries.as_chunks_mut().0);
        let each = self.ghosts.par_iter().zip(numbers).zip(changes).with_min_len(ITEMS_IN_TASK);
        each.for_each(|((ghost, numbers), changes): ((_, &mut [f64; 3]), _)| {
            let [before, after] = [OLD, NEW].map(|end| ghost.numbers(|reading| values[reading][end]));
            (*numbers, *changes) = (after, std::array::from_fn(|n| after[n] - before[n]));
        });
        device.write_reals(self.uploaded, &self.upload);
        for Part { list, home, .. } in &self.parts {
            home.iter().for_each(|&home| list.combine(device, home));
        }
        Ok(())
    }

    /// Makes the new values the old ones, and reads those of this time.
    fn read(&mut self, time: f64) -> Result<()> {
        let signals = &self.signals;
        self.time = f64::NAN;
        let each = self.values.par_iter_mut().zip(&self.readings).with_min_len(ITEMS_IN_TASK);
        each.for_each(|(values, &(n, position))| *values = [values[NEW], signals[n].formula.when(position, time)]);
        for (&[_, value], &(n, position)) in self.values.iter().zip(&self.readings) {
            let Signal { formula, role, name, .. } = &signals[n];
            if !value.is_finite() || (*role == Role::Angle && (value - 90.0).abs() > 90.0 + 1e-9) {
                let what = if *role == Role::Angle { "from 0 to 180 degrees" } else { "finite" };
                let place =
                    if formula.is_uniform() { String::new() } else { format!(" at {:?}", &position[..self.dim]) };
                return Err(Error::Run(format!("{name} must be {what}, but is {value}{place} when t = {time}")));
            }
        }
        self.time = time;
        Ok(())
    }
}
