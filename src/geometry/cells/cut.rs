//! How the solids cut each cell and face.

use std::ops::Range;

use super::distance::{Distance, ON_WALL};
use super::fraction;
use crate::grid::{Coordinates, End, FRACTION_UNIT, Grid, Site, moved};
use crate::parallel::Slab;

/// A face with a smaller open fraction is closed.
const LEAST_APERTURE: f64 = 1e-4;

/// Rounded as the device stores it, so that what is worked out from it here agrees with the kernels.
pub(crate) fn as_stored(value: f64) -> f32 {
    ((value / f64::from(FRACTION_UNIT)).round() as i16 as f32) * FRACTION_UNIT
}

/// The open part of a ring, from that of its section and how far out the centroid of that lies.
fn revolved(open: f64, at: Coordinates, offset: f64) -> f64 {
    if open < 1.0 { (open * (1.0 + offset / (at[0] as f64 + 0.5))).min(1.0) } else { open }
}

/// The fields `aperture` and `volume` that `backend::kernels` describes, and each cell's own fluid fraction.
pub(crate) struct Cut {
    /// The slab's window until it is cropped, and then its own cells.
    pub grid: Grid,
    pub slab: Slab,
    pub aperture: Vec<f32>,
    pub volume: Vec<f32>,
    pub fraction: Vec<f32>,
}

/// Clears a scalar or a vector field past the seams. The faces on them stay.
pub(crate) fn crop(slab: &Slab, field: &mut [f32]) {
    let (own, layers) = (slab.own, slab.own.layers());
    for (axis, values) in field.chunks_mut(own.len).enumerate() {
        let [low, high] = own.ends[own.last()].map(|end| end == End::Seam);
        values[..usize::from(low) * own.entries(layers.start).start].fill(0.0);
        if high {
            values[own.entries(layers.end + isize::from(axis == own.last())).start..].fill(0.0);
        }
    }
}

impl Cut {
    /// Before linking, so a real cell's volume is still its own fraction.
    pub(crate) fn new(slab: Slab, distance: &Distance) -> Self {
        let grid = slab.window;
        let zeros = |fields: usize| vec![0.0; fields * grid.len];
        let mut cut = Self { grid, slab, aperture: zeros(grid.dim), volume: zeros(1), fraction: zeros(1) };
        for at in grid.span(0, 0) {
            let (corners, i) = (distance.corners(at), grid.index(at));
            if corners.iter().all(|&d| d <= 0.0) {
                continue;
            }
            let mut is_open = false;
            for (axis, side) in (0..2 * grid.dim).map(|n| (n / 2, n % 2)) {
                let on_end = at[axis] == if side == 0 { 0 } else { grid.cells[axis] as isize - 1 };
                let face = fraction::face(&corners, axis, side);
                let mut open = fraction::of_square(face);
                // On a curved wall the chord's error would be a first-order leak for a fluid that slides along it.
                if open > 0.0 && open < 1.0 {
                    let centre = Site::Face(axis).position(moved(at, axis, side as isize));
                    open = fraction::of_bent_square(face, [1, 2].map(|n| distance.bend(centre, (axis + n) % 3)));
                }
                if grid.is_round && axis == 1 {
                    open = revolved(open, at, fraction::centroid(face)[1]);
                }
                let end = on_end.then_some(grid.ends[axis][side]);
                if open >= LEAST_APERTURE && !matches!(end, Some(End::Wall | End::Mirror)) {
                    // No momentum equation is solved on an inlet, so its faces count as ghosts.
                    let signed = if fraction::mean(&face) > ON_WALL && end != Some(End::Inlet) { open } else { -open };
                    cut.aperture[axis * grid.len + i + side * grid.stride[axis]] = as_stored(signed);
                    is_open = true;
                }
            }
            let mut open = fraction::of_cube(corners);
            if grid.is_round {
                open = revolved(open, at, fraction::centroid(fraction::face(&corners, 2, 0))[0]);
            }
            cut.fraction[i] = open as f32;
            cut.volume[i] = if fraction::mean(&corners) > ON_WALL {
                as_stored(cut.fraction[i].into())
            } else {
                -f32::from(is_open)
            };
        }
        cut
    }

    /// The place's entry in `volume` or `aperture`, through mirrors and periods, or 0 past a wall.
    pub fn signed(&self, site: Site, at: Coordinates) -> f32 {
        let (at, _) = self.grid.fold(site, at);
        match site {
            Site::Centre if self.grid.contains(at) => self.volume[self.grid.index(at)],
            Site::Face(axis) if self.grid.contains(at) || self.grid.contains(moved(at, axis, -1)) => {
                self.aperture[self.grid.entry(site, at)]
            }
            _ => 0.0,
        }
    }

    pub fn is_real(&self, site: Site, at: Coordinates) -> bool {
        self.signed(site, at) > 0.0
    }

    /// The cells behind the open faces of a cell, with the open fraction of each.
    pub fn open_neighbours(&self, at: Coordinates) -> impl Iterator<Item = (Coordinates, f32)> {
        (0..2 * self.grid.dim).filter_map(move |n| {
            let (axis, side) = (n / 2, n as isize % 2);
            let open = self.aperture[self.grid.entry(Site::Face(axis), moved(at, axis, side))].abs();
            (open > 0.0).then(|| (self.grid.fold(Site::Centre, moved(at, axis, 2 * side - 1)).0, open))
        })
    }

    /// Makes a cell solid.
    pub(crate) fn close(&mut self, at: Coordinates) {
        let grid = self.grid;
        (self.volume[grid.index(at)], self.fraction[grid.index(at)]) = (0.0, 0.0);
        for (axis, side) in (0..2 * grid.dim).map(|n| (n / 2, n as isize % 2)) {
            let (face, n) = (moved(at, axis, side), grid.cells[axis] as isize);
            self.aperture[grid.entry(Site::Face(axis), face)] = 0.0;
            if grid.is_periodic(axis) && face[axis] % n == 0 {
                self.aperture[grid.entry(Site::Face(axis), moved(face, axis, n - 2 * face[axis]))] = 0.0;
            }
        }
    }

    /// Clears all that lies past the seams.
    pub(crate) fn crop(&mut self) {
        self.grid = self.slab.own;
        for field in [&mut self.aperture, &mut self.volume, &mut self.fraction] {
            crop(&self.slab, field);
        }
    }

    pub fn fluid_volume(&self) -> f64 {
        self.volume_of(0..self.fraction.len())
    }

    /// The fluid in these entries, with their weights.
    pub fn volume_of(&self, entries: Range<usize>) -> f64 {
        entries.map(|i| f64::from(self.fraction[i]) * self.grid.weight_of(i)).sum()
    }
}
