//! Stencils on the device.

use crate::Result;
use crate::backend::kernels::walls::{Combine, Pool, Sample};
use crate::backend::{Device, Field, Halo, Launch, Load, Route, Table};
use crate::geometry::Stencils;
use crate::grid::Site;
use crate::scheme::cut_cells::CutCells;

/// A list of no more items and pairs fills its halo in the same dispatch, as one workgroup.
const SHORT: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) struct List {
    pub launch: Launch,
    pub table: Table,
    pub weights: Field,
    pub data: Field,
    /// The layers past a seam that donors lie in, on any slab, and the way to fetch those.
    pub depth: usize,
    pub route: Option<Route>,
    /// The pairs of the halo that follow the stencils in `table`.
    pub halo: usize,
}

impl List {
    pub fn new<T>(device: &mut Device, cells: &CutCells, stencils: &Stencils<T>, data: &[f64]) -> Result<Self> {
        let own = if cells.slab.is_decomposed() { stencils.reach(&cells.slab) } else { (0, 0) };
        let reaches = device.comm.all_gather(own)?.into_iter();
        let (depth, components) = reaches.fold(own, |most, next| (most.0.max(next.0), most.1.max(next.1)));
        let route = Route::past_seams(device, &cells.grid, depth, Load::Components(components))?;
        Ok(Self { depth, route, ..Self::over_list(device, cells, stencils, data)? })
    }

    /// Takes in the halo of a field on these sites, if both are short. [`Self::filling`] then fills it.
    pub fn with_halo<T>(self, device: &mut Device, stencils: &Stencils<T>, sites: &[Site]) -> Result<Self> {
        let count = stencils.targets.len();
        let pairs = if (1..SHORT).contains(&count) { Halo::pairs(&self.launch.grid, sites) } else { Vec::new() };
        if pairs.is_empty() || count + pairs.len() / 2 > SHORT {
            return Ok(self);
        }
        Ok(Self { halo: pairs.len() / 2, table: device.stencils(count, &[stencils.table(), pairs].concat())?, ..self })
    }

    pub fn filling(self) -> Self {
        Self { launch: Launch { halo: self.halo, ..self.launch }, ..self }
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
            halo: 0,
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

    /// Within the running tiles, adds the sums to their targets, or puts them in their place.
    pub fn pool(&self, device: &mut Device, running: Field, values: Field, adds: bool) {
        self.fetch(device, values);
        device.run(self.launch, Pool { table: self.table, weights: self.weights, running, values, kept: adds.into() });
    }
}
