//! All that a run carries from one step to the next, in a form that is free of memory layout, precision and backend.
//!
//! The state is some [`Part`]s and a [`HostState`]. To restore it, write the parts into a new simulation of the case, and
//! then call `Simulation::restore`. Scratch fields are not state: a step gives the same whatever finite values they hold.

mod sites;

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use self::sites::Place;
use self::sites::Sites;
use super::measure::steady::Trend;
use super::solver::Solver;
use crate::Result;
use crate::backend::Field;
use crate::case::Scheme;
use crate::geometry::Geometry;
use crate::grid::moved;
use crate::scheme::clock::Reading;
use crate::scheme::physics::Units;
use crate::scheme::state::State;

/// Fields are saved with this many cells before the box and after it, on each axis in use.
pub(crate) const SAVED_HALO: [usize; 2] = [1, 2];

/// A field on the grid, or a list with one value at each of some places by the walls.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub name: String,
    pub is_list: bool,
    /// A number n stands for `level + unit * n` in the case's units.
    pub unit: f64,
    pub level: f64,
}

impl Part {
    /// Whether a run cannot go on without it. The others come and go with keys that a resume may change.
    pub fn is_needed(&self) -> bool {
        !self.is_list && !self.name.starts_with(SNAPSHOT)
    }

    /// A number of `other` as one of this part. Equal units leave every bit.
    pub fn converted(&self, number: f64, other: &Self) -> f64 {
        let scaled = number * (other.unit / self.unit);
        if other.level == self.level { scaled } else { scaled + (other.level - self.level) / self.unit }
    }
}

/// The state that is not on the device.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct HostState {
    pub(super) units: Units,
    pub clock: Reading,
    /// The iterations that a GPU is sent for a pressure solve.
    pub(super) pressure_budget: Option<usize>,
    pub(super) pressure_iterations: f64,
    /// The most iterations and the worst miss of the batch under way.
    pub(super) pressure_tally: [f64; 2],
    pub(super) steadiness: Option<Trend>,
    pub(super) breakthrough_time: Option<f64>,
    pub(super) warnings: Vec<String>,
    /// False from release 0.1, whose interface was always thick.
    #[serde(default)]
    pub is_thin: bool,
    /// Whether the run began in that release, and so keeps the thickness, mobility and viscosity that it had there.
    #[serde(default)]
    pub is_inherited: bool,
    /// False if the run began before images kept their volume in each neighbourhood, and solids went on through open faces.
    #[serde(default)]
    pub has_new_solids: bool,
}

/// Of the lists that hold state.
pub(crate) struct WallSites {
    ghost_cells: Sites,
    ghost_faces: Sites,
    cut_faces: Sites,
}

impl WallSites {
    pub fn new(geometry: &Geometry) -> Self {
        let (grid, has_memory) = (geometry.cut.grid, !geometry.motion.slopes.targets.is_empty());
        Self {
            ghost_cells: Sites::new(grid, if has_memory { &geometry.contact.targets } else { &[] }),
            ghost_faces: Sites::new(grid, &geometry.slip.line.targets),
            cut_faces: Sites::new(grid, &geometry.centroids.targets),
        }
    }
}

/// Where a part is on the device.
#[derive(Clone, Copy)]
struct Home {
    field: Field,
    list: Option<Listing>,
}

/// Each item has `width` numbers, of which the part is the one at `column`.
#[derive(Clone, Copy)]
struct Listing {
    sites: fn(&WallSites) -> &Sites,
    width: usize,
    column: usize,
}

const SNAPSHOT: &str = "steady_";
const WALL_MEMORY: [&str; 3] = ["wall_phase", "wall_drift", "wall_friction"];

/// The part of one slab's state that is on its device.
pub(crate) struct Storage<'a> {
    solver: &'a mut Solver,
    sites: &'a WallSites,
    /// For a steady state.
    snapshots: Vec<Field>,
}

impl<'a> Storage<'a> {
    pub fn new(solver: &'a mut Solver, sites: &'a WallSites, snapshots: Vec<Field>) -> Self {
        Self { solver, sites, snapshots }
    }

    /// What this case has to save.
    pub fn parts(&self) -> Vec<Part> {
        self.homes().into_iter().map(|(part, _)| part).collect()
    }

    /// A field in these layers of the last axis, with [`SAVED_HALO`] on the other axes, and x running fastest.
    pub fn read_layers(&mut self, part: &Part, layers: &Range<isize>) -> Result<Vec<f64>> {
        let (field, own, mut values) = (self.home(part).field, overlap(layers, &self.kept_layers()), Vec::new());
        if !own.is_empty() {
            let (entries, [stride, len]) = (self.entries(&own), self.layer_shape());
            self.solver.device.read(field, entries)?.chunks(stride).for_each(|layer| values.extend(&layer[..len]));
        }
        self.solver.device.comm.concatenate(values)
    }

    pub fn write_layers(&mut self, part: &Part, layers: &Range<isize>, values: &[f64]) -> Result<()> {
        let (field, Range { start, end }) = (self.home(part).field, self.solver.cells.grid.layers());
        let held = overlap(layers, &(start - SAVED_HALO[0] as isize..end + SAVED_HALO[1] as isize));
        if held.is_empty() {
            return Ok(());
        }
        let [stride, len] = self.layer_shape();
        let given = values.chunks(len).skip((held.start - layers.start) as usize);
        self.edit(field, self.entries(&held), |old| {
            old.chunks_mut(stride).zip(given).for_each(|(old, new)| old[..len].copy_from_slice(new));
        })
    }

    /// The items of a list that lie in these layers, in no set order.
    pub fn read_items(&mut self, part: &Part, layers: &Range<isize>) -> Result<Vec<(Place, f64)>> {
        let (Home { field, list }, mut items) = (self.home(part), Vec::new());
        let Listing { sites, width, column } = list.expect("the part is a list");
        // Past a seam lie only copies of another slab's items.
        let whole = self.solver.cells.slab.whole;
        let layers = if whole.is_periodic(whole.last()) { overlap(layers, &whole.layers()) } else { layers.clone() };
        for (first, places) in sites(self.sites).within(&overlap(&layers, &self.kept_layers())) {
            let values = self.solver.device.read(field, width * first..width * (first + places.len()))?;
            items.extend(places.into_iter().zip(values.into_iter().skip(column).step_by(width)));
        }
        self.solver.device.comm.concatenate(items)
    }

    /// An item that is not among those given stays as it is.
    pub fn write_items(&mut self, part: &Part, layers: &Range<isize>, items: &HashMap<Place, f64>) -> Result<()> {
        let (Home { field, list }, whole) = (self.home(part), self.solver.cells.slab.whole);
        let Listing { sites, width, column } = list.expect("the part is a list");
        let period = whole.layers().end * isize::from(whole.is_periodic(whole.last()));
        for shift in BTreeSet::from([-period, 0, period]) {
            for (first, places) in sites(self.sites).within(&(layers.start + shift..layers.end + shift)) {
                self.edit(field, width * first..width * (first + places.len()), |values| {
                    for (item, &(component, at)) in values.chunks_exact_mut(width).zip(&places) {
                        let given = items.get(&(component, moved(at, whole.last(), -shift)));
                        item[column] = given.copied().unwrap_or(item[column]);
                    }
                })?;
            }
        }
        Ok(())
    }

    /// Makes the solver go on from a state whose parts, `written`, are in place.
    pub fn restore(&mut self, host: &HostState, written: &[Part], is_changed: bool) -> Result<()> {
        let Solver { device, physics, walls, conditions, state, scheme, clock, .. } = &mut *self.solver;
        clock.set(&host.clock, &host.units, is_changed);
        if let Some(poisson) = scheme.poisson() {
            poisson.set_budget(device, host.pressure_budget.filter(|_| !is_changed));
        }
        device.clear_registers();
        conditions.iter_mut().try_for_each(|conditions| conditions.set(device, [clock.time; 2]))?;
        walls.turn(device, 1.0);
        if physics.interface.is_some() && !written.iter().any(|part| part.name == WALL_MEMORY[0]) {
            walls.remember(device, state, 0.0);
        }
        if physics.is_thin() && !host.is_thin {
            scheme.refresh(device, state);
        }
        if is_changed {
            walls.openings.pressures.combine(device, state.pressure);
        }
        Ok(())
    }

    fn homes(&self) -> Vec<(Part, Home)> {
        let (units, dim) = (self.solver.physics.units, self.solver.cells.grid.dim);
        let State { phase, change, potential, velocity, old_velocity, pressure, .. } = self.solver.state;
        let (is_two_phase, is_paper) =
            (self.solver.physics.interface.is_some(), self.solver.physics.scheme != Scheme::Conservative);
        let [rate, kept] = self.solver.scheme.history();
        let field = |name: &str, field: Field, n: usize, unit: f64| {
            let home = Home { field: self.solver.cells.component(field, n), list: None };
            (Part { name: name.into(), is_list: false, unit, level: 0.0 }, home)
        };
        let vector = |name: &'static str, vector: Field, unit: f64| {
            (0..dim).map(move |a| field(&format!("{name}_{}", ["x", "y", "z"][a]), vector, a, unit))
        };
        let list = |name: &str, field: Field, unit: f64, listing: Listing| {
            (Part { name: name.into(), is_list: true, unit, level: 0.0 }, Home { field, list: Some(listing) })
        };

        // In the order of the snapshots.
        let mut homes: Vec<_> = vector("velocity", velocity, units.speed).collect();
        homes.extend(is_two_phase.then(|| field("phase", phase, 0, 1.0)));
        for scalar in &self.solver.scalars.each {
            let (part, home) = field(&format!("scalar_{}", scalar.name), scalar.values, 0, scalar.unit);
            homes.push((Part { level: scalar.level, ..part }, home));
        }
        let snapshots = homes.iter().zip(self.snapshots.iter().copied());
        let snapshots = snapshots.map(|((part, _), field)| {
            (Part { name: format!("{SNAPSHOT}{}", part.name), ..part.clone() }, Home { field, list: None })
        });
        homes.extend(snapshots.collect::<Vec<_>>());

        homes.extend(vector("old_velocity", old_velocity, units.speed));
        homes.push(field("pressure", pressure, 0, units.pressure()));
        if is_two_phase {
            homes.extend([field("phase_change", change, 0, 1.0), field("potential", potential, 0, units.pressure())]);
        }
        homes.extend(self.solver.physics.preserves_volume().then(|| field("nearness", phase, 1, 1.0)));
        homes.extend(is_paper.then(|| field("correction", pressure, 1, units.speed * units.length)));
        homes.extend(rate.into_iter().flat_map(|rate| vector("acceleration", rate, units.speed / units.time())));
        homes.extend(kept.map(|kept| field("old_phase_change", kept, 0, 1.0)));

        let faces = Listing { sites: |sites| &sites.ghost_faces, width: 1, column: 0 };
        homes.push(list("slip", self.solver.walls.slip.data, units.speed, faces));
        if !is_paper {
            let cut = Listing { sites: |sites| &sites.cut_faces, ..faces };
            for (name, field) in [("shift", velocity), ("old_shift", old_velocity)] {
                homes.push(list(
                    name,
                    self.solver.walls.centroids.shifts_of(&self.solver.state, field),
                    units.speed,
                    cut,
                ));
            }
        }
        // Without friction the lagged slip's constants are the case's own, and must follow a change of it.
        if let Some(memory) = self.solver.walls.memory().filter(|_| is_two_phase) {
            homes.push(list("driven_slip", self.solver.walls.lagged_slip.data, units.speed, faces));
            for (column, unit) in [1.0, units.time().recip(), units.viscosity() * units.length].into_iter().enumerate()
            {
                let cells = Listing { sites: |sites| &sites.ghost_cells, width: WALL_MEMORY.len(), column };
                homes.push(list(WALL_MEMORY[column], memory, unit, cells));
            }
        }
        homes
    }

    fn home(&self, part: &Part) -> Home {
        self.homes().into_iter().find(|(own, _)| own.name == part.name).expect("the part is one of `parts`").1
    }

    /// The layers that this slab saves: its own, and any halo at an end of the box.
    fn kept_layers(&self) -> Range<isize> {
        let (Range { start, end }, all) = (self.solver.cells.grid.layers(), self.solver.cells.slab.whole.layers());
        let [below, above] = SAVED_HALO.map(|layers| layers as isize);
        (if start == all.start { -below } else { start })..(if end == all.end { end + above } else { end })
    }

    /// The entries from one layer to the next, and how many of them are saved. The grid's own halo is the saved one.
    fn layer_shape(&self) -> [usize; 2] {
        let (grid, halo) = (self.solver.cells.grid, SAVED_HALO[0] + SAVED_HALO[1]);
        [grid.stride[grid.last()], grid.cells[..grid.last()].iter().map(|cells| cells + halo).product()]
    }

    /// From the first saved entry of these layers to the last.
    fn entries(&self, layers: &Range<isize>) -> Range<usize> {
        let grid = self.solver.cells.grid;
        grid.entries(layers.start).start..grid.entries(layers.end - 1).start + self.layer_shape()[1]
    }

    fn edit(&mut self, field: Field, entries: Range<usize>, change: impl FnOnce(&mut [f64])) -> Result<()> {
        let aligned = entries.start / 64 * 64..entries.end;
        let mut values = self.solver.device.read(field, aligned.clone())?;
        change(&mut values[entries.start - aligned.start..]);
        self.solver.device.write(field.part(aligned), &values);
        Ok(())
    }
}

fn overlap(a: &Range<isize>, b: &Range<isize>) -> Range<isize> {
    a.start.max(b.start)..a.end.min(b.end)
}
