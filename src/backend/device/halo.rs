//! The halo exchange: the one place where values cross periodic, mirror and open ends, and seams.

use super::Device;
use crate::Result;
use crate::backend::field::Reach;
use crate::backend::kernels::walls::FillHalo;
use crate::backend::{Field, Launch, Load, Route, Table};
use crate::grid::{Coordinates, End, Grid, Site, moved};

/// Marks a source whose value changes sign on the way. Indices stay below it.
pub(in crate::backend) const FLIP: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct Halo {
    pairs: Table,
    count: usize,
    seams: Option<Route>,
}

impl Halo {
    pub fn of_scalars(device: &mut Device, grid: &Grid) -> Result<Self> {
        Self::new(device, grid, &[Site::Centre])
    }

    pub fn of_vectors(device: &mut Device, grid: &Grid) -> Result<Self> {
        Self::new(device, grid, &(0..grid.dim).map(Site::Face).collect::<Vec<_>>())
    }

    /// For the pressure solve, whose face coefficients already stand for every other kind of end.
    pub fn of_periodic_ends(device: &mut Device, grid: &Grid) -> Result<Self> {
        let ends = grid
            .ends
            .map(|ends| ends.map(|end| if matches!(end, End::Periodic | End::Seam) { end } else { End::Wall }));
        Self::of_scalars(device, &Grid { ends, ..*grid })
    }

    /// Each target in the halo, and its source.
    pub fn pairs(grid: &Grid, sites: &[Site]) -> Vec<u32> {
        let outside: Vec<Coordinates> = grid.span(1, 1).filter(|&at| !grid.contains(at)).collect();
        let mut pairs = Vec::new();
        for &site in sites {
            // The momentum equation on an open face reads one face farther.
            let farther = |&at: &Coordinates| match site {
                Site::Face(a) if grid.ends[a][1].is_open() && at[a] == grid.cells[a] as isize => Some(moved(at, a, 1)),
                _ => None,
            };
            for at in outside.iter().copied().chain(outside.iter().filter_map(farther)) {
                let (source, sign) = grid.fold(site, at);
                if source != at {
                    let flip = if sign < 0.0 { FLIP } else { 0 };
                    pairs.extend([grid.entry(site, at) as u32, grid.entry(site, source) as u32 | flip]);
                }
            }
        }
        pairs
    }

    fn new(device: &mut Device, grid: &Grid, sites: &[Site]) -> Result<Self> {
        let pairs = Self::pairs(grid, sites);
        let seams = Route::past_seams(device, grid, 1, Load::Components(sites.len()))?;
        let side = |n: usize| pairs.as_chunks::<2>().0.iter().map(move |pair| pair[n] & !FLIP);
        let table = Table { reach: Reach::new(side(0), side(1)), ..device.table(&pairs)? };
        Ok(Self { pairs: table, count: pairs.len() / 2, seams })
    }

    pub fn fill(&self, device: &mut Device, launch: Launch, values: Field) {
        if self.count > 0 {
            device.run(launch.items(self.count), FillHalo { pairs: self.pairs, values });
        }
        self.cross_seams(device, values);
    }

    pub fn cross_seams(&self, device: &mut Device, values: Field) {
        device.fetch(self.seams, values);
    }
}
