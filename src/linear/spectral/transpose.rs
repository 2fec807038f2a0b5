//! Gives each slab whole lines along the last axis, for a fraction of the axis before it.

use std::ops::Range;

use crate::Result;
use crate::backend::{Device, Field, Parcels, Route};
use crate::grid::Grid;
use crate::parallel::Slab;

#[derive(Clone, Copy)]
pub(crate) struct Transpose {
    pub(super) grid: Grid,
    /// Where this slab's part of the axis before the last starts.
    pub(super) start: usize,
    pub(super) values: Field,
    pub(super) there: Route,
    pub(super) back: Route,
}

/// The entries of these places along the axis before the last, in these layers of the box.
fn block(grid: &Grid, partition: Range<usize>, layers: Range<isize>) -> Vec<Range<usize>> {
    let stride = grid.stride[grid.last() - 1];
    let run = |layer| {
        let first = grid.entries(layer).start + stride;
        first + partition.start * stride..first + partition.end * stride
    };
    layers.map(run).filter(|run| !run.is_empty()).collect()
}

impl Transpose {
    /// `None` if the box is not decomposed.
    pub fn new(device: &mut Device, slab: &Slab) -> Result<Option<Self>> {
        if !slab.is_decomposed() {
            return Ok(None);
        }
        let (&Slab { whole, own, .. }, slabs) = (slab, device.comm.all_gather(slab.own.layers())?);
        let (axis, mut cells) = (whole.last() - 1, whole.cells);
        let partition = |n: usize| n * whole.cells[axis] / slabs.len()..(n + 1) * whole.cells[axis] / slabs.len();
        let mine = partition(device.comm.index);
        cells[axis] = mine.len();
        let grid = Grid::new(whole.dim, cells, whole.ends);
        let given: Parcels = (0..slabs.len()).map(|n| block(&own, partition(n), own.layers())).collect();
        let taken: Parcels = slabs.iter().map(|layers| block(&grid, 0..mine.len(), layers.clone())).collect();
        Ok(Some(Self {
            grid,
            start: mine.start,
            values: device.zeros(grid.len)?,
            there: device.route(given.clone(), taken.clone()),
            back: device.route(taken, given),
        }))
    }
}
