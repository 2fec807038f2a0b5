//! Which entries of a field go to which slab. Halos, wall stencils, multigrid and the FFT all cross seams this way.

use std::ops::Range;

use super::Device;
use crate::Result;
use crate::grid::{End, Grid, TILE};

/// For each slab, the runs of entries that make up one message.
pub(crate) type Parcels = Vec<Vec<Range<usize>>>;

/// A handle to what this slab sends and receives in one exchange.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Route(pub(super) usize);

/// What a field holds for each layer.
#[derive(Clone, Copy)]
pub(crate) enum Load {
    /// The entries of this many components.
    Components(usize),
    /// A mark for each tile.
    Tiles,
}

impl Route {
    /// Fetches this many layers past each seam, if any. All slabs must ask for the same.
    pub fn past_seams(device: &mut Device, own: &Grid, depth: usize, load: Load) -> Result<Option<Self>> {
        if depth == 0 || !own.ends[own.last()].contains(&End::Seam) {
            return Ok(None);
        }
        let wraps = device.comm.all_gather(own.ends[own.last()][0] == End::Seam)?[0];
        let depth = depth as isize;
        let wanted = |own: &Range<isize>, _| [own.start - depth..own.start, own.end..own.end + depth];
        Self::of_layers(device, own, wraps, load, wanted).map(Some)
    }

    /// Gives every slab all layers of a grid, of which it has filled the part `own`.
    pub fn to_all(device: &mut Device, own: &Grid, load: Load) -> Result<Self> {
        Self::of_layers(device, own, false, load, |own, count| [0..own.start, own.end..count + 1])
    }

    /// `wanted` gives the layers that a slab fetches, from its own and the count of all.
    fn of_layers(
        device: &mut Device,
        own: &Grid,
        wraps: bool,
        load: Load,
        wanted: impl Fn(&Range<isize>, isize) -> [Range<isize>; 2],
    ) -> Result<Self> {
        let (slabs, me) = (device.comm.all_gather(own.layers())?, device.comm.index);
        let count = slabs[slabs.len() - 1].end;
        let (mut sends, mut receives): (Parcels, Parcels) =
            (vec![Vec::new(); slabs.len()], vec![Vec::new(); slabs.len()]);
        let (components, unit) = match load {
            Load::Components(components) => (components, 1),
            Load::Tiles => (1, TILE),
        };
        for (component, (taker, layers)) in
            (0..components).flat_map(|n| slabs.iter().enumerate().map(move |it| (n, it)))
        {
            let add = |runs: &mut Vec<Range<usize>>, layer: isize| {
                let Range { start, end } = own.entries(layer);
                let [start, end] = [start, end].map(|entry| (component * own.len + entry) / unit);
                match runs.last_mut() {
                    Some(run) if run.end == start => run.end = end,
                    _ => runs.push(start..end),
                }
            };
            for layer in wanted(layers, count).into_iter().flatten() {
                let source = if wraps { layer.rem_euclid(count) } else { layer };
                let giver = slabs.partition_point(|slab| slab.end <= source).min(slabs.len() - 1);
                if !(-1..=count).contains(&source) || (giver == taker && !wraps) {
                    continue;
                }
                if giver == me {
                    add(&mut sends[taker], source);
                }
                if taker == me {
                    add(&mut receives[giver], layer);
                }
            }
        }
        Ok(device.route(sends, receives))
    }
}
