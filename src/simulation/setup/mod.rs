//! All that is worked out on the host before a device is needed.

mod advice;
mod drained;
mod imbibition;
mod initial;
mod launch;
pub(super) mod memory;
pub(super) mod plan;

use crate::Result;
use crate::backend::Precision;
use crate::case::{Case, InitialPhase};
use crate::geometry::body::Reading;
use crate::geometry::{self, Geometry, Solids};
use crate::linear::Spectral;
use crate::parallel::{Communicator, Slab};
use crate::scheme::clock::Clock;
use crate::scheme::forecast::Forecast;
use crate::scheme::paper::Paper;
use crate::scheme::physics::{Physics, norm};
use crate::scheme::stability::Pace;

/// As fractions of the box.
#[derive(Clone, Copy)]
pub(crate) struct Porosity {
    pub whole: f64,
    /// What a flow can pass through.
    pub connected: f64,
}

pub(crate) struct Setup {
    pub geometry: Geometry,
    pub physics: Physics,
    pub clock: Clock,
    pub phase: Vec<f32>,
    /// For each axis, in the user's units.
    pub velocity: Vec<Vec<f32>>,
    /// What each cell weighs in the first projection, if drops have their own velocities. Otherwise it is empty.
    pub masses: Vec<f32>,
    pub porosity: Porosity,
    pub readings: Vec<Reading>,
    pub warnings: Vec<String>,
}

impl Setup {
    /// Of the whole box.
    pub fn new(case: &Case, precision: Precision) -> Result<Self> {
        let mut warnings = Vec::new();
        let solids = geometry::load_solids(case, &mut warnings)?;
        Self::of_slab(
            case,
            precision,
            Slab::all_of(geometry::grid(case)),
            solids,
            &mut Communicator::default(),
            warnings,
        )
    }

    pub fn of_slab(
        case: &Case,
        precision: Precision,
        slab: Slab,
        solids: Solids,
        comm: &mut Communicator,
        mut warnings: Vec<String>,
    ) -> Result<Self> {
        let mut readings: Vec<_> = solids.iter().filter_map(|solid| solid.reading.clone()).collect();
        let opening = match (&case.initial.phase, &case.two_phase) {
            (InitialPhase::Drained(drained), Some(two_phase)) => {
                Some(((case, two_phase, drained), drained::depths(case, drained, &solids, comm)?))
            }
            _ => None,
        };
        let mut geometry = Geometry::of_slab(case, slab, solids, comm, &mut warnings)?;
        let (edges, cut) = (std::mem::take(&mut geometry.edges), &geometry.cut);
        let mut phase = match opening {
            Some((keys, depths)) => drained::phase(keys, depths, cut, comm, &mut warnings)?,
            None => initial::phase(case, cut, edges, comm, (&mut warnings, &mut readings))?,
        };
        imbibition::seed(case, &mut geometry, &mut phase, comm)?;
        let (cut, grid) = (&geometry.cut, slab.whole);
        let mut velocity = (0..grid.dim).map(|axis| initial::velocity(case, cut, axis)).collect::<Result<Vec<_>>>()?;
        let masses = launch::launch(case, cut, &mut velocity)?;
        let start_speed = velocity.iter().flatten().fold(0.0, |most: f32, u| most.max(u.abs()));
        let start_speed = comm.max(start_speed.into())?;
        let pressure_gradient = norm(geometry.openings.pressure_drive(&grid)) / case.domain.spacing();
        let physics = Physics::new(case, geometry.slip.wall_speed.max(start_speed), pressure_gradient, precision);
        if let Some(length) = Spectral::awkward_lengths(&grid).first().filter(|_| Paper::transforms(&physics)) {
            warnings.push(format!("an axis of {length} cells has a prime factor above 5, so its FFT takes a slower fallback, Bluestein's or Rader's algorithm"));
        }
        let (fluid_volume, wall_area) =
            (comm.sum(cut.fluid_volume())?, comm.sum(geometry.contact.data.iter().map(|point| point.area).sum())?);
        let longest = grid.cells.into_iter().fold(1, usize::max) as f64;
        let pace = Pace::new(case, &geometry, &physics.units);
        let gap = (fluid_volume / wall_area.abs()).min(longest / 4.0);
        let mut clock = Clock::new(&physics, case.time.step, gap, pace);
        clock.forecast = Forecast::new(&case.domain, &geometry.timed.signals, physics.units);
        warnings.extend(advice::advise(case, geometry.gap, &physics, &clock, gap)?);
        let [whole, connected] = [fluid_volume, geometry.connected_volume].map(|volume| volume / grid.volume());
        Ok(Self {
            porosity: Porosity { whole, connected },
            geometry,
            physics,
            clock,
            phase,
            velocity,
            masses,
            readings,
            warnings,
        })
    }
}
