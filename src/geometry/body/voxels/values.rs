//! A file with a number for each cell of the grid.

use std::path::Path;

use glam::{DVec3, USizeVec3};

use super::block::{Block, fold};
use super::read;
use crate::case::Domain;
use crate::{Error, Result};

pub(crate) struct CellValues(Block<f32>);

impl CellValues {
    /// `key` is the one that names the file.
    pub fn load(path: &Path, domain: &Domain, key: &str) -> Result<Self> {
        let fail = |cause: String| Error::Input(format!("`{key}`: {} {cause}", path.display()));
        let (block, cells) = (read::numbers(path).map_err(fail)?, USizeVec3::from(domain.cells));
        if block.counts != cells {
            let cells = &domain.cells[..domain.dim];
            return Err(fail(format!(
                "has {}, but must have one for each of the cells, {cells:?}",
                read::extent(block.counts)
            )));
        }
        Ok(Self(block))
    }

    /// Whether it holds zeros and ones, and nothing else.
    pub fn is_mask(&self) -> bool {
        self.0.values.contains(&1.0) && self.0.values.iter().all(|value| [0.0, 1.0].contains(value))
    }

    /// Of the cell that holds a point, which is in cells, or else of the nearest.
    pub fn at(&self, point: [f64; 3]) -> f64 {
        self.0.at(DVec3::from(point).as_usizevec3().min(self.0.counts - 1)).into()
    }

    /// The mean of the two cells at a face across `axis`. NaN, which may stand in a solid, counts as zero.
    pub fn on_face(&self, point: [f64; 3], axis: usize, is_periodic: bool) -> f64 {
        let beside = |offset: isize| {
            let mut point = point;
            point[axis] = fold(point[axis] as isize + offset, self.0.counts[axis], is_periodic) as f64;
            Some(self.at(point)).filter(|value| !value.is_nan()).unwrap_or(0.0)
        };
        beside(-1).midpoint(beside(0))
    }
}
