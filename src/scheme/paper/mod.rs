//! The paper's explicit and semi-implicit schemes, which solve one constant-coefficient pressure equation on the whole box.

mod momentum;
mod phase;
mod pressure;

use self::momentum::Momentum;
use self::phase::Phase;
use self::pressure::Pressure;
use super::Stepper;
use super::boundary::walls::Walls;
use super::cut_cells::CutCells;
use super::physics::Physics;
use super::potential::Potential;
use super::state::{SCRATCH_FIELDS, State};
use super::step::Step;
use crate::Result;
use crate::backend::{Device, Field};
use crate::case::{PressureSolver, Scheme};
use crate::grid::{End, Grid, Site};
use crate::linear::{Edge, Ends, Poisson, Transpose};

/// Beside a solid, each projection removes only a part of the divergence.
const FIRST_PROJECTIONS: usize = 8;
/// A cell with more of a drop than this starts at the drop's own velocity.
const HEAVY: f32 = 0.05;

pub(crate) struct Paper {
    phase: Option<Phase>,
    /// `None` with `flow = false`.
    momentum: Option<Momentum>,
    pressure: Pressure,
    walls: Walls,
    cells: CutCells,
    starts_moving: bool,
}

impl Paper {
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        walls: &Walls,
        outlet_faces: &[usize],
        physics: &Physics,
        state: &State,
    ) -> Result<Self> {
        let potential = physics.interface.map(|interface| Potential { cells: *cells, walls: *walls, interface });
        let transpose = if Self::transforms(physics) { Transpose::new(device, &cells.slab)? } else { None };
        Ok(Self {
            phase: potential.map(|potential| Phase::new(device, potential, physics.scheme, transpose)).transpose()?,
            momentum: physics
                .flow
                .then(|| Momentum::new(device, cells, walls, outlet_faces, transpose, physics))
                .transpose()?,
            pressure: Pressure::new(device, cells, &walls.openings, physics, state, transpose)?,
            walls: *walls,
            cells: *cells,
            starts_moving: physics.imposed_speed > 0.0,
        })
    }

    /// The scalar fields that it allocates on the finest grid.
    pub fn fields(physics: &Physics, is_open: bool) -> usize {
        let multigrid = if physics.pressure == PressureSolver::Multigrid { physics.dim + 6 } else { 0 };
        physics.dim
            + usize::from(physics.interface.is_some())
            + SCRATCH_FIELDS * usize::from(physics.preserves_volume() || (is_open && physics.interface.is_some()))
            + multigrid
    }

    /// Whether it needs a Fourier transform.
    pub fn transforms(physics: &Physics) -> bool {
        physics.scheme == Scheme::SemiImplicit
            || (physics.scheme == Scheme::Explicit && physics.pressure != PressureSolver::Multigrid)
    }
}

impl Stepper for Paper {
    /// Its projection knows no masses, so the heavy faces are set back after each of several.
    fn make_way(&self, device: &mut Device, state: &State, masses: &[f32]) -> Result<()> {
        let (grid, all) = (self.cells.grid, 0..state.velocity.len);
        let wanted = device.read(state.velocity, all.clone())?;
        for _ in 0..FIRST_PROJECTIONS {
            self.pressure.project(device, state, 0.0)?;
            let mut velocity = device.read(state.velocity, all.clone())?;
            for (axis, at) in (0..grid.dim).flat_map(|axis| grid.span(0, 1).map(move |at| (axis, at))) {
                let face = grid.entry(Site::Face(axis), at);
                if Site::Face(axis).cells(at).any(|at| grid.contains(at) && masses[grid.index(at)] > HEAVY) {
                    velocity[face] = wanted[face];
                }
            }
            device.write(state.velocity, &velocity);
            self.cells.exchange_vector(device, state.velocity);
        }
        Ok(())
    }

    fn start(&self, device: &mut Device, state: &State) -> Result<()> {
        if let Some(phase) = &self.phase {
            phase.start(device, state);
        }
        self.walls.openings.pressures.combine(device, state.pressure);
        for _ in 0..if self.starts_moving { FIRST_PROJECTIONS } else { 0 } {
            self.walls.lag_slip(device, state.velocity);
            self.walls.apply_slip(device, state.velocity);
            self.pressure.project(device, state, 0.0)?;
        }
        Ok(())
    }

    /// The momentum goes first, so that all its terms are at the old time.
    fn step(&self, device: &mut Device, state: &mut State, step: &Step) -> Result<()> {
        if let Some(momentum) = &self.momentum {
            momentum.predict(device, state, step, self.pressure.carry(step));
            self.pressure.project(device, state, step.length.recip())?;
        } else {
            state.old_velocity = state.velocity;
        }
        if let Some(phase) = &self.phase {
            phase.advance(device, state, step);
        }
        Ok(())
    }

    fn history(&self) -> [Option<Field>; 2] {
        [self.momentum.as_ref().map(|momentum| momentum.rate), self.phase.as_ref().map(|phase| phase.kept)]
    }

    fn poisson(&mut self) -> Option<&mut Poisson> {
        self.pressure.poisson()
    }
}

/// The ends of a field at cell centres, given what it does at each kind of end of the box.
fn centred(grid: &Grid, edge: impl Fn(End) -> Edge) -> [Ends; 3] {
    std::array::from_fn(|a| if grid.is_periodic(a) { Ends::Periodic } else { Ends::Centred(grid.ends[a].map(&edge)) })
}
