//! A direct solver for equations with constant coefficients on the whole box.
//!
//! It transforms a field to the modes of the Laplacian, one axis at a time, divides, and transforms back.

mod basis;
mod passes;
#[cfg(test)]
mod tests;
mod transpose;

use basis::Basis;
use passes::Passes;
pub(crate) use transpose::Transpose;

use crate::Result;
use crate::backend::kernels::linear::Transform;
use crate::backend::{Device, Field, Launch, Table};
use crate::grid::Grid;
use crate::parallel::Slab;

/// The complex numbers that fit in workgroup memory, as in `transform.wgsl`.
const ROOM: usize = 2048;
/// Longer lines work in a scratch field. This many pairs side by side make whole memory transactions.
const SPILLED_BATCH: usize = 4;
/// Enough groups to fill a GPU. They take turns at the lines, which bounds the scratch field.
const SPILLED_GROUPS: usize = 256;

/// What a field does at the two ends of one axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    Periodic,
    /// Values at cell centres.
    Centred([Edge; 2]),
    /// Values on low faces, with zero on the first and last face of the box. A solve sets the first to zero.
    Faces,
}

/// What values at cell centres do at one end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Zero gradient.
    Closed,
    /// Zero value on the boundary face.
    Open,
}

/// The transform along one axis. See [`Transform`] for the fields.
struct Axis {
    launch: Launch,
    table: Table,
    weights: Field,
    eigenvalues: Field,
    held: usize,
    len: usize,
    mirror: usize,
    padded: usize,
    passes: usize,
    batch: usize,
}

impl Axis {
    /// On a part of the box that starts at the cell `corner`.
    fn new(device: &mut Device, grid: &Grid, corner: [usize; 3], axis: usize, bases: &[(Basis, Ends)]) -> Result<Self> {
        let basis = &bases[axis].0;
        let in_part = |a: usize| bases.get(a).map_or(&[0.0][..], |it| &it.0.eigenvalues[corner[a]..][..grid.cells[a]]);
        let Passes { padded, radices, places, weights } = Passes::new(basis.len());
        let table: Vec<u32> = basis.slots.iter().chain(&places).chain(&radices).map(|&entry| entry as u32).collect();
        let recipe = [&basis.twist, &basis.own, &basis.partner].into_iter().flatten().copied();
        let weights: Vec<f64> =
            recipe.chain(basis.transposed_partner()).chain(weights).flat_map(|value| [value.re, value.im]).collect();

        let pairs = (grid.count() / basis.slots.len()).div_ceil(2);
        let (batch, most_groups) = match (ROOM / padded).checked_ilog2() {
            Some(bits) => (1 << bits, usize::MAX),
            None => (SPILLED_BATCH, SPILLED_GROUPS),
        };
        let batch = batch.min(pairs.next_power_of_two());
        Ok(Self {
            launch: Launch::new(*grid).items(pairs.div_ceil(batch).min(most_groups)),
            table: device.table(&table)?,
            weights: device.upload(&weights)?,
            eigenvalues: device.upload(&[0, 1, 2].map(in_part).concat())?,
            held: (0..grid.dim).map(|a| usize::from(bases[a].1 == Ends::Faces && corner[a] == 0) << a).sum(),
            len: basis.len(),
            mirror: basis.mirror,
            padded,
            passes: radices.len(),
            batch,
        })
    }

    /// The entries of the scratch field that the shader needs.
    fn spill(&self) -> usize {
        if self.padded > ROOM { 2 * self.padded * self.batch * self.launch.items } else { 0 }
    }
}

pub(crate) struct Spectral {
    axes: Vec<Axis>,
    scratch: Field,
    transpose: Option<Transpose>,
}

impl Spectral {
    /// The third of `ends` is ignored in a plane.
    pub fn new(device: &mut Device, slab: &Slab, transpose: Option<Transpose>, ends: [Ends; 3]) -> Result<Self> {
        let (whole, last) = (slab.whole, slab.whole.last());
        let bases: Vec<_> = (0..whole.dim).map(|a| (Basis::new(whole.cells[a], ends[a]), ends[a])).collect();
        let axis = |axis: usize| {
            let (grid, divided, start) = match transpose {
                Some(transpose) if axis == last => (transpose.grid, last - 1, transpose.start),
                _ => (slab.own, last, slab.own.first as usize),
            };
            Axis::new(device, &grid, std::array::from_fn(|a| if a == divided { start } else { 0 }), axis, &bases)
        };
        let axes = (0..whole.dim).map(axis).collect::<Result<Vec<_>>>()?;
        let spill = if device.kind == "cpu" { 0 } else { axes.iter().map(Axis::spill).fold(0, usize::max) };
        Ok(Self { axes, scratch: device.zeros(spill)?, transpose })
    }

    /// Solves (c₀ + c₁ L + c₂ L²) x = `values` in place, where L is minus the Laplacian in cell units.
    /// A mode whose factor is 0 becomes 0. Halos are neither read nor written.
    pub fn solve(&self, device: &mut Device, values: Field, c: [f64; 3]) {
        let scratch = self.scratch;
        let transform = |device: &mut Device, values: Field, axis: usize, forward, backward| {
            let Axis { launch, table, weights, eigenvalues, held, len, mirror, padded, passes, batch } =
                self.axes[axis];
            #[rustfmt::skip]
            device.run(launch, Transform {
                values, scratch, table, weights, eigenvalues, coefficients: c,
                axis, forward, backward, held, len, mirror, padded, passes, batch,
            });
        };
        let last = self.axes.len() - 1;
        (0..last).for_each(|axis| transform(device, values, axis, 1, 0));
        if let Some(Transpose { values: lines, there, back, .. }) = self.transpose {
            device.trade(there, values, lines);
            transform(device, lines, last, 1, 1);
            device.trade(back, lines, values);
        } else {
            transform(device, values, last, 1, 1);
        }
        (0..last).rev().for_each(|axis| transform(device, values, axis, 0, 1));
    }

    /// The axis lengths that have a prime factor above 5, and so take the slower fallback on a GPU.
    pub fn awkward_lengths(grid: &Grid) -> Vec<usize> {
        grid.cells[..grid.dim].iter().copied().filter(|&cells| passes::radices(cells).is_none()).collect()
    }
}
