//! The grid and its cut cells, on the device.

use crate::Result;
use crate::backend::{Device, Field, Fractions, Halo, Launch};
use crate::case::FreeEnergy;
use crate::geometry::Geometry;
use crate::grid::Grid;
use crate::parallel::Slab;

#[derive(Clone, Copy)]
pub(crate) struct CutCells {
    /// The slab's own.
    pub grid: Grid,
    pub slab: Slab,
    /// Over the tiles in `open`.
    pub launch: Launch,
    /// 1 for each tile within a cell of the fluid. Nothing is done in the others.
    pub open: Field,
    pub aperture: Fractions,
    pub volume: Fractions,
    /// That of narrow gaps, in `DRAG_UNIT`s of the viscosity.
    pub drag: Option<Fractions>,
    /// Whether any slab has such gaps.
    pub has_narrows: bool,
    /// As `Geometry::films`.
    pub films: Option<Fractions>,
    scalar_halo: Halo,
    vector_halo: Halo,
    periodic_halo: Halo,
}

impl CutCells {
    pub fn new(device: &mut Device, geometry: &Geometry, energy: FreeEnergy) -> Result<Self> {
        let (cut, grid) = (&geometry.cut, geometry.cut.grid);
        let open = device.upload(&geometry.open)?;
        Ok(Self {
            grid,
            slab: cut.slab,
            launch: Launch { energy, ..Launch::new(grid).tiles(open) },
            open,
            aperture: device.fractions(&cut.aperture)?,
            volume: device.fractions(&cut.volume)?,
            drag: (!geometry.drags.is_empty()).then(|| device.fractions(&geometry.drags)).transpose()?,
            has_narrows: device.comm.sum(geometry.drags.len() as f64)? > 0.0,
            films: (!geometry.films.is_empty()).then(|| device.fractions(&geometry.films)).transpose()?,
            scalar_halo: Halo::of_scalars(device, &grid)?,
            vector_halo: Halo::of_vectors(device, &grid)?,
            periodic_halo: Halo::of_periodic_ends(device, &grid)?,
        })
    }

    pub fn exchange_scalar(&self, device: &mut Device, field: Field) {
        self.scalar_halo.fill(device, self.launch, field);
    }

    /// For a field that is read only across open faces.
    pub fn exchange_periodic(&self, device: &mut Device, field: Field) {
        self.periodic_halo.fill(device, self.launch, field);
    }

    /// Leaves the ends of the box as they are.
    pub fn cross_seams(&self, device: &mut Device, field: Field) {
        self.scalar_halo.cross_seams(device, field);
    }

    pub fn exchange_vector(&self, device: &mut Device, field: Field) {
        self.vector_halo.fill(device, self.launch, field);
    }

    pub fn cross_vector_seams(&self, device: &mut Device, field: Field) {
        self.vector_halo.cross_seams(device, field);
    }

    /// One of the scalar fields that lie end to end in `field`.
    pub fn component(&self, field: Field, n: usize) -> Field {
        field.part(n * self.grid.len..(n + 1) * self.grid.len)
    }
}
