//! How much of a buffer a kernel uses. Every call is checked against it, and a checked build holds the twins to it.

use std::ops::Range;

use super::field::Table;
use super::launch::Launch;
use crate::grid::{Grid, TILE};

#[derive(Clone, Copy)]
pub(crate) enum Span {
    /// One field on the launch's grid.
    Scalar,
    /// One for each axis.
    Vector,
    Fields(usize),
    /// This many fields, and then some that are touched only in the tiles of the launch's band: this many, one for
    /// each axis, or those that are left of one at the centres and one for each pair of axes.
    Banded(usize, usize),
    BandedVector,
    BandedWithEdges(usize),
    /// On the launch's other grid, which is mostly its own: a number for each tile, and a field or one for each axis that
    /// is read only where that number is 0.
    Plain,
    Uneven,
    UnevenVector,
    /// On the launch's other grid.
    OtherScalar,
    OtherVector,
    /// A number for each tile.
    Tiles,
    /// This many numbers for each item, or one for each axis.
    Each(usize),
    EachAxis,
    Entries(usize),
    /// One entry for each item, in runs: their start, the gap from one's start to the next's, and their length.
    Runs([usize; 3]),
    /// A table of stencils, a weight for each of its terms, and the entries that it names.
    List(Table),
    Terms(Table),
    Targets(Table),
    Donors(Table),
    Places(Table),
    /// All that there is. The twin reads it through checked slices, or not at all.
    Whole,
}

impl Span {
    /// The fields that are touched only in the band.
    pub(super) fn banded(self, grid: &Grid) -> Option<Range<usize>> {
        match self {
            Self::Banded(first, count) => Some(first..first + count),
            Self::BandedVector => Some(0..grid.dim),
            Self::BandedWithEdges(first) => Some(first..1 + grid.dim * (grid.dim - 1) / 2),
            _ => None,
        }
    }

    pub(super) fn entries(self, &Launch { grid, other, items, halo, .. }: &Launch) -> Option<usize> {
        Some(match self {
            Self::Scalar => grid.len,
            Self::Vector => grid.dim * grid.len,
            Self::Fields(count) => count * grid.len,
            Self::Banded(..) | Self::BandedVector | Self::BandedWithEdges(_) => {
                self.banded(&grid).map_or(0, |fields| fields.end * grid.len)
            }
            Self::Plain => other.len / TILE,
            Self::OtherScalar | Self::Uneven => other.len,
            Self::OtherVector | Self::UnevenVector => other.dim * other.len,
            Self::Tiles => grid.len / TILE,
            Self::Each(count) => count * items,
            Self::EachAxis => grid.dim * items,
            Self::Entries(count) => count,
            Self::Runs([start, gap, length]) => start + items.div_ceil(length).saturating_sub(1) * gap + length,
            Self::List(table) => 2 * items + 1 + table.reach.terms + 2 * halo,
            Self::Terms(table) => table.reach.terms,
            Self::Targets(table) => table.reach.targets,
            Self::Donors(table) => table.reach.donors,
            Self::Places(table) => table.reach.targets.max(table.reach.donors),
            Self::Whole => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::backend::kernels::flow::Conductance;
    use crate::backend::kernels::walls::Combine;
    use crate::backend::{Device, Launch, PerFluid};
    use crate::grid::{End, Grid};

    fn launch() -> Launch {
        Launch::new(Grid::new(2, [9, 7, 1], [[End::Wall; 2]; 3]))
    }

    #[test]
    #[should_panic = "flow/conductance: `conductance` has"]
    fn a_scalar_field_cannot_stand_for_a_vector() {
        let (mut device, len) = (Device::default(), launch().grid.len);
        let [phase, conductance] = [(); 2].map(|()| device.zeros(len).unwrap());
        let aperture = device.fractions(&vec![1.0; 2 * len]).unwrap();
        let densities = PerFluid { liquid: 1.0, ambient: 1.0 };
        device.run(launch(), Conductance { phase, aperture, conductance, densities, sharpness: 1.0 });
    }

    #[test]
    #[should_panic = "walls/combine: `values` has Some(40) entries, and needs Some(41)"]
    fn a_list_cannot_name_an_entry_past_its_field() {
        let mut device = Device::default();
        let table = device.stencils(1, &[3, 0, 1, 40]).unwrap();
        let [weights, constants, values] = [1, 1, 40].map(|len| device.zeros(len).unwrap());
        device.run(launch().items(1), Combine { table, weights, constants, values });
    }
}
