//! Finds throats and slits between walls, from the lengths of the fluid's chords along the axes.

use crate::Result;
use crate::geometry::Cut;
use crate::grid::{Coordinates, Site, moved};
use crate::parallel::Communicator;

/// Chords that differ by less than this many cells are equally long.
const SAME: f64 = 0.02;
/// A narrower gap is where two solids touch.
const CLOSED: f64 = 0.5;
/// A chord through more cells is no gap. So none reaches past a slab's window.
const MOST_CELLS: isize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub width: f64,
    pub middle: [f64; 3],
}

/// The narrowest gap of the whole box, from a cut that is not yet cropped.
pub(crate) fn narrowest(cut: &Cut, comm: &mut Communicator) -> Result<Option<Gap>> {
    let grid = cut.grid;
    let is_start = |at: Coordinates, a: usize| at[a] == 0 || cut.fraction[grid.index(at) - grid.stride[a]] == 0.0;
    let fluid = grid.span(0, 0).filter(|&at| cut.fraction[grid.index(at)] > 0.0);
    let starts = fluid.flat_map(|at| (0..grid.dim).filter(move |&axis| is_start(at, axis)).map(move |axis| (at, axis)));
    // Whole numbers, so that ties fall the same way however the box is decomposed.
    let gaps = starts.filter_map(|(at, axis)| gap(cut, at, axis)).map(|(width, middle)| {
        ((10.0 * width).round() as i64, moved(middle, grid.last(), grid.first).map(|n| n as i64))
    });
    let least = comm.all_gather(gaps.min())?.into_iter().flatten().min();
    Ok(least.map(|(tenths, cell)| Gap { width: tenths as f64 / 10.0, middle: cell.map(|n| n as f64 + 0.5) }))
}

/// The chord through a cell, if it crosses a gap in this slab.
fn gap(cut: &Cut, at: Coordinates, axis: usize) -> Option<(f64, Coordinates)> {
    let (width, middle) = chord(cut, at, axis).filter(|&(width, middle)| width > CLOSED && cut.slab.owns(middle))?;
    let change = |across, side| chord(cut, moved(middle, across, side), axis).map_or(1.0, |(other, _)| other - width);
    // Chords also get short in a corner or along a curved wall, but there they go on shrinking to one side.
    let mut is_neck = false;
    for [a, b] in (0..cut.grid.dim).filter(|&a| a != axis).map(|across| [change(across, -1), change(across, 1)]) {
        is_neck |= a.min(b) > -SAME;
        if a.min(b) <= -SAME && a.max(b) >= SAME {
            return None;
        }
    }
    is_neck.then_some((width, middle))
}

/// The length and the middle of the fluid that runs through a cell along an axis, unless it is long.
fn chord(cut: &Cut, at: Coordinates, axis: usize) -> Option<(f64, Coordinates)> {
    let cell = |steps: isize| cut.grid.fold(Site::Centre, moved(at, axis, steps)).0;
    let fraction = |steps: isize| match cell(steps) {
        at if cut.grid.contains(at) => f64::from(cut.fraction[cut.grid.index(at)]),
        _ => 0.0,
    };
    let (mut length, mut ends) = (fraction(0), [0, 0]);
    for (side, direction) in [-1, 1].into_iter().enumerate() {
        while length > 0.0 && fraction(ends[side] + direction) > 0.0 {
            ends[side] += direction;
            length += fraction(ends[side]);
            if ends[1] - ends[0] >= MOST_CELLS {
                return None;
            }
        }
    }
    Some((length, cell((ends[0] + ends[1]).div_euclid(2))))
}
