//! Reads fields back at cell centres, in the user's units.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::backend::Field;
use crate::geometry::Geometry;
use crate::grid::Coordinates;
use crate::simulation::solver::Solver;
use crate::{Error, Result};

/// A field that [`Simulation::field`](crate::Simulation::field) can return.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// C: +1 in the liquid and −1 in the ambient. It is continued a cell into solids, and 0 deeper in.
    Phase,
    /// The component along axis 0, 1 or 2; 0 in solids.
    Velocity(usize),
    /// The mechanical pressure; 0 in solids.
    Pressure,
    /// The fraction of each cell that solids leave free.
    FluidFraction,
    /// The scalar with this index among the case's, counted from 0; 0 in cells with no fluid.
    Scalar(usize),
}

impl Quantity {
    /// As a message names it. `scalar` gives the name of a scalar from its number.
    pub(crate) fn label<'a>(self, scalar: impl FnOnce(usize) -> &'a str) -> String {
        match self {
            Self::Phase => "phase".into(),
            Self::Velocity(_) => "velocity".into(),
            Self::Pressure => "pressure".into(),
            Self::FluidFraction => "fluid fraction".into(),
            Self::Scalar(n) => format!("scalar `{}`", scalar(n)),
        }
    }
}

/// Gives a field in one layer of cells.
pub(crate) type ReadLayer<'a> = &'a mut dyn FnMut(Quantity, usize) -> Result<Vec<f64>>;

/// Lets slabs send a [`Quantity`], without making `serde` a part of its public face.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Quantity")]
pub(crate) enum QuantityMessage {
    Phase,
    Velocity(usize),
    Pressure,
    FluidFraction,
    Scalar(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Solid,
    Ghost,
    Real,
}

/// A cell's fluid fraction in the low 14 bits, and its role above them.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Mark(u16);

impl Mark {
    const FULL: u16 = (1 << 14) - 1;

    fn new(role: Role, fraction: f32) -> Self {
        Self((role as u16) << 14 | (fraction * f32::from(Self::FULL)).round() as u16)
    }

    fn role(self) -> Role {
        [Role::Solid, Role::Ghost, Role::Real][usize::from(self.0 >> 14)]
    }

    fn fraction(self) -> f64 {
        f64::from(self.0 & Self::FULL) / f64::from(Self::FULL)
    }
}

/// The little that the host keeps of the geometry: each row of cells, or just one cell where all are alike.
pub(crate) struct Footprint {
    rows: Vec<Box<[Mark]>>,
    rows_in_plane: usize,
}

impl Footprint {
    pub fn new(geometry: &Geometry) -> Self {
        let (cut, grid) = (&geometry.cut, geometry.cut.grid);
        let mut roles: Vec<Role> =
            cut.volume.iter().map(|&volume| if volume > 0.0 { Role::Real } else { Role::Solid }).collect();
        geometry.contact.targets.iter().for_each(|&ghost| roles[ghost as usize] = Role::Ghost);
        let row = |start: Coordinates| {
            let marks = (grid.index(start)..).take(grid.cells[0]).map(|i| Mark::new(roles[i], cut.fraction[i]));
            let first = marks.clone().next();
            marks.clone().take(if marks.clone().all(|mark| Some(mark) == first) { 1 } else { usize::MAX }).collect()
        };
        Self { rows: grid.layer(0, 0).map(row).collect(), rows_in_plane: grid.cells[1] }
    }

    fn at(&self, [x, y, z]: Coordinates) -> Mark {
        let row = &self.rows[y as usize + z as usize * self.rows_in_plane];
        row[(x as usize).min(row.len() - 1)]
    }

    /// A field in a block of the box's cells, gathered on the first slab.
    pub fn block(&self, solver: &mut Solver, quantity: Quantity, mut ranges: [Range<isize>; 3]) -> Result<Vec<f64>> {
        let (last, Range { start, end }) = (solver.cells.grid.last(), solver.cells.grid.layers());
        ranges[last] = ranges[last].start.max(start) - start..ranges[last].end.min(end) - start;
        let own = if ranges[last].is_empty() { Vec::new() } else { self.own_block(solver, quantity, ranges)? };
        solver.device.comm.concatenate(own)
    }

    /// The same in the slab's own cells.
    pub fn own_block(
        &self,
        solver: &mut Solver,
        quantity: Quantity,
        [xs, ys, zs]: [Range<isize>; 3],
    ) -> Result<Vec<f64>> {
        let (grid, units) = (solver.cells.grid, solver.physics.units);
        let mut level = None;
        let zero = if quantity == Quantity::Pressure { solver.walls.openings.pressure_level } else { 0.0 };
        // The field, its unit, and how far on lies the second value of a cell's mean.
        let source: Option<(Field, f64, usize)> = match quantity {
            Quantity::Phase => Some((solver.state.phase, 1.0, 0)),
            Quantity::Pressure => Some((solver.state.pressure, units.pressure(), 0)),
            Quantity::Velocity(a) if a < grid.dim => {
                Some((solver.cells.component(solver.state.velocity, a), units.speed, grid.stride[a]))
            }
            Quantity::Scalar(n) => {
                let absent = || Error::Input(format!("the case has no scalar {n}; they are counted from 0"));
                let scalar = solver.scalars.each.get(n).ok_or_else(absent)?;
                level = Some(scalar.level);
                Some((scalar.values, scalar.unit, 0))
            }
            Quantity::Velocity(_) | Quantity::FluidFraction => None,
        };
        let mut values = Vec::with_capacity(xs.len() * ys.len() * zs.len());
        // A plane at a time, to hold no second copy of the whole.
        for z in zs {
            let cells = ys.clone().flat_map(|y| xs.clone().map(move |x| [x, y, z]));
            let cells = cells.map(|at| (grid.index(at), self.at(at)));
            let Some((field, unit, beyond)) = source else {
                let scale = if quantity == Quantity::FluidFraction { 1.0 } else { 0.0 };
                values.extend(cells.map(|(_, mark)| mark.fraction() * scale));
                continue;
            };
            let first = grid.index([xs.start, ys.start, z]);
            let plane = solver.device.read(field, first..grid.index([xs.end, ys.end - 1, z]) + beyond)?;
            if let Some(level) = level {
                values.extend(
                    cells.map(|(i, mark)| if mark.fraction() > 0.0 { level + plane[i - first] * unit } else { 0.0 }),
                );
                continue;
            }
            values.extend(cells.map(|(i, mark)| match mark.role() {
                Role::Real => 0.5 * (plane[i - first] + plane[i - first + beyond]) * unit + zero,
                Role::Ghost if quantity == Quantity::Phase => plane[i - first],
                Role::Ghost | Role::Solid => 0.0,
            }));
        }
        Ok(values)
    }
}
