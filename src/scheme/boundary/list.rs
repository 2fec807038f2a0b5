//! Stencils on the device.

use crate::Result;
use crate::backend::kernels::walls::{Combine, Pool, Sample};
use crate::backend::{Device, Field, Launch, Load, Route, Table};
use crate::geometry::Stencils;
use crate::scheme::cut_cells::CutCells;

#[derive(Clone, Copy)]
pub(crate) struct List {
    pub launch: Launch,
    pub table: Table,
    pub weights: Field,
    pub data: Field,
    /// The layers past a seam that donors lie in, on any slab, and the way to fetch those.
    pub depth: usize,
    pub route: Option<Route>,
}

impl List {
    pub fn new<T>(device: &mut Device, cells: &CutCells, stencils: &Stencils<T>, data: &[f64]) -> Result<Self> {
        let own = if cells.slab.is_decomposed() { stencils.reach(&cells.slab) } else { (0, 0) };
        let reaches = device.comm.all_gather(own)?.into_iter();
        let (depth, components) = reaches.fold(own, |most, next| (most.0.max(next.0), most.1.max(next.1)));
        let route = Route::past_seams(device, &cells.grid, depth, Load::Components(components))?;
        Ok(Self { depth, route, ..Self::over_list(device, cells, stencils, data)? })
    }

    /// For stencils whose donors are the items of another list.
    pub fn over_list<T>(device: &mut Device, cells: &CutCells, stencils: &Stencils<T>, data: &[f64]) -> Result<Self> {
        Ok(Self {
            launch: cells.launch.items(stencils.targets.len()),
            table: device.stencils(stencils.targets.len(), &stencils.table())?,
            weights: device.upload(&stencils.weights)?,
            data: device.upload(data)?,
            depth: 0,
            route: None,
        })
    }

    /// With the stencils' own constants, of which `unit` is one cell unit.
    pub fn in_units(device: &mut Device, cells: &CutCells, stencils: &Stencils<f64>, unit: f64) -> Result<Self> {
        Self::new(device, cells, stencils, &stencils.data.iter().map(|constant| constant / unit).collect::<Vec<_>>())
    }

    /// Brings the donors that other slabs own up to date.
    pub fn fetch(&self, device: &mut Device, values: Field) {
        device.fetch(self.route, values);
    }

    pub fn combine(&self, device: &mut Device, values: Field) {
        self.fetch(device, values);
        device.run(self.launch, Combine { table: self.table, weights: self.weights, constants: self.data, values });
    }

    pub fn sample(&self, device: &mut Device, values: Field, sums: Field) {
        let Self { launch, table, weights, data: constants, .. } = *self;
        self.fetch(device, values);
        device.run(launch, Sample { table, weights, constants, values, sums });
    }

    /// Hands the net inflow of linked cells on to their real cells.
    pub fn pool(&self, device: &mut Device, running: Field, values: Field) {
        self.fetch(device, values);
        device.run(self.launch, Pool { table: self.table, weights: self.weights, running, values });
    }
}
