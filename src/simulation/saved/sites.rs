//! Where the items of a wall list lie, which the host keeps in two bytes an item.

use std::ops::Range;

use crate::grid::{Coordinates, Grid, moved};

/// The component of a vector (0 for a scalar), and the cell in the whole box.
pub(crate) type Place = (usize, Coordinates);

/// Items that follow each other in the list, in one layer of the last axis.
struct Run {
    layer: isize,
    first_item: usize,
    first_entry: usize,
    offsets: Vec<u16>,
}

pub(crate) struct Sites {
    grid: Grid,
    runs: Vec<Run>,
}

impl Sites {
    /// `targets` are entries of a scalar or a vector field.
    pub fn new(grid: Grid, targets: &[u32]) -> Self {
        let mut runs: Vec<Run> = Vec::new();
        for (item, entry) in targets.iter().map(|&entry| entry as usize).enumerate() {
            let layer = grid.coordinates(entry % grid.len)[grid.last()] + grid.first;
            let same_layer = runs.last_mut().filter(|run| run.layer == layer);
            match same_layer.and_then(|run| Some((u16::try_from(entry.checked_sub(run.first_entry)?).ok()?, run))) {
                Some((offset, run)) => run.offsets.push(offset),
                None => runs.push(Run { layer, first_item: item, first_entry: entry, offsets: vec![0] }),
            }
        }
        runs.iter_mut().for_each(|run| run.offsets.shrink_to_fit());
        Self { grid, runs }
    }

    /// The unbroken stretches of the list that lie in these layers: the number of the first item, and each one's place.
    pub fn within(&self, layers: &Range<isize>) -> Vec<(usize, Vec<Place>)> {
        let place = |entry: usize| {
            (
                entry / self.grid.len,
                moved(self.grid.coordinates(entry % self.grid.len), self.grid.last(), self.grid.first),
            )
        };
        let stretches = self.runs.split(|run| !layers.contains(&run.layer)).filter(|runs| !runs.is_empty());
        let places = |runs: &[Run]| {
            let entries = runs.iter().flat_map(|run| run.offsets.iter().map(|&n| run.first_entry + usize::from(n)));
            entries.map(place).collect()
        };
        stretches.map(|runs| (runs[0].first_item, places(runs))).collect()
    }
}
