//! What a run waits for: breakthrough and a steady state. On the way it notes where the flow leaves.

use super::steady::{Pores, Scale, Settling, Steadiness, Trend};
use crate::Result;
use crate::backend::Field;
use crate::case::{Case, Phase};
use crate::simulation::solver::Solver;

pub(crate) struct Milestones {
    /// C of the fluid that does not fill the box at the start.
    invader: f64,
    breakthrough_time: Option<f64>,
    steadiness: Option<Steadiness>,
}

impl Milestones {
    pub fn new(case: &Case) -> Self {
        let invader = if case.initial.phase.dispersed() == Phase::Liquid { 1.0 } else { -1.0 };
        Self { invader, breakthrough_time: None, steadiness: None }
    }

    /// From now on it compares snapshots of the fields, if there is a tolerance.
    pub fn await_steady_state(&mut self, solver: &mut Solver, case: &Case) -> Result<()> {
        let (fields, len, tolerance) = (settling(solver), solver.cells.grid.len, case.time.steady);
        let pores = pores(solver).filter(|_| !case.solids.is_empty());
        self.steadiness = tolerance
            .map(|tolerance| Steadiness::new(&mut solver.device, tolerance, pores, len, &fields))
            .transpose()?;
        if let (Some(steadiness), Some(forecast), Some(tolerance)) =
            (&mut self.steadiness, &solver.clock.forecast, tolerance)
        {
            steadiness.driven_until = forecast.settling_time(tolerance);
        }
        Ok(())
    }

    /// After a health check.
    pub fn check(&mut self, solver: &mut Solver) -> Result<()> {
        let awaits_breakthrough = solver.physics.interface.is_some() && self.breakthrough_time.is_none();
        let (openings, is_due) = (solver.walls.openings, solver.clock.is_due());
        if awaits_breakthrough || (openings.has_outlets && is_due) {
            let passages = openings.passages(&mut solver.device, &solver.state, solver.clock.outlets)?;
            if awaits_breakthrough && openings.has_broken_through(&passages, self.invader) {
                self.breakthrough_time = Some(solver.clock.time);
            }
            if is_due {
                solver.clock.outlets = openings.outlets(&passages);
            }
        }
        let Some(steadiness) = self.steadiness.as_mut().filter(|_| is_due) else { return Ok(()) };
        let fields = settling(solver);
        steadiness.observe(&mut solver.device, solver.cells.launch, &fields, solver.clock.time, solver.clock.steps)
    }

    pub fn breakthrough_time(&self) -> Option<f64> {
        self.breakthrough_time
    }

    pub fn is_steady(&self) -> bool {
        self.steadiness.as_ref().is_some_and(Steadiness::is_reached)
    }

    /// Of each component of the velocity, the phase and the scalars, in that order.
    pub fn snapshots(&self) -> Vec<Field> {
        self.steadiness.iter().flat_map(Steadiness::snapshots).collect()
    }

    pub fn trend(&self) -> Option<Trend> {
        self.steadiness.as_ref().map(Steadiness::trend)
    }

    pub fn restore(&mut self, trend: Option<&Trend>, breakthrough_time: Option<f64>) {
        self.steadiness.iter_mut().for_each(|steadiness| steadiness.set(trend));
        self.breakthrough_time = breakthrough_time;
    }
}

/// If there are two fluids, and the box is open, or they span several pores.
fn pores(Solver { cells, physics, clock, walls, .. }: &Solver) -> Option<Pores> {
    const GAPS_IN_A_ROCK: f64 = 6.0;
    let length = cells.slab.whole.cells.into_iter().fold(1, usize::max) as f64;
    let interface =
        physics.interface.filter(|_| walls.openings.exist() || physics.size > GAPS_IN_A_ROCK * clock.gap)?;
    // Washburn's time, and Bosanquet's. The larger density is 1.
    let time = (4.0 * physics.viscosity() * length * length / (interface.tension * clock.gap))
        .max(length * (clock.gap / interface.tension).sqrt());
    Some(Pores { time: time * physics.units.time(), speed: length / time })
}

/// The fields that must settle.
fn settling(Solver { cells, state, physics, scalars, .. }: &Solver) -> Vec<Settling> {
    let len = cells.grid.len;
    let velocity =
        (0..cells.grid.dim).map(|a| (cells.component(state.velocity, a), cells.aperture.part(a * len..(a + 1) * len)));
    let phase = physics.interface.map(|_| (Scale::Phase, vec![(state.phase, cells.volume)]));
    let scalars = scalars.each.iter().map(|scalar| (Scale::Peak, vec![(scalar.values, cells.volume)]));
    [(Scale::Flow, velocity.collect())].into_iter().chain(phase).chain(scalars).collect()
}
