//! All that is worked out on the host before a device is needed, and what `meniscus check` reports of it.

use super::clock::Clock;
use super::physics::{Physics, norm};
use super::scalars::Pace;
use super::split::Split;
use super::{advice, imbibition, initial, memory};
use crate::Result;
use crate::backend::Precision;
use crate::case::Case;
use crate::geometry::{self, Geometry, Solids};
use crate::linear::Spectral;
use crate::slab::Slab;
use crate::team::Team;

pub(super) struct Setup {
    pub geometry: Geometry,
    pub physics: Physics,
    pub clock: Clock,
    pub phase: Vec<f32>,
    /// For each axis, in the user's units.
    pub velocity: Vec<Vec<f32>>,
    pub porosity: f64,
    pub warnings: Vec<String>,
}

impl Setup {
    /// Of the whole box.
    pub fn new(case: &Case, precision: Precision) -> Result<Self> {
        let mut warnings = Vec::new();
        let solids = geometry::load_solids(case, &mut warnings)?;
        Self::of_slab(case, precision, Slab::all_of(geometry::grid(case)), solids, &mut Team::default(), warnings)
    }

    pub fn of_slab(
        case: &Case,
        precision: Precision,
        slab: Slab,
        solids: Solids,
        team: &mut Team,
        mut warnings: Vec<String>,
    ) -> Result<Self> {
        let mut geometry = Geometry::of_slab(case, slab, solids, team, &mut warnings)?;
        let mut phase = initial::phase(case, &geometry.cut, std::mem::take(&mut geometry.edges), team, &mut warnings)?;
        imbibition::seed(case, &mut geometry, &mut phase, team)?;
        let (cut, grid) = (&geometry.cut, slab.whole);
        let velocity = (0..grid.dim).map(|axis| initial::velocity(case, cut, axis)).collect::<Result<Vec<_>>>()?;
        let start_speed = velocity.iter().flatten().fold(0.0, |most: f32, u| most.max(u.abs()));
        let start_speed = team.largest(start_speed.into())?;
        let pressure_gradient = norm(geometry.openings.pressure_drive(&grid)) / case.domain.spacing();
        let physics = Physics::new(case, geometry.slip.wall_speed.max(start_speed), pressure_gradient, precision);
        if let Some(length) = Spectral::awkward_lengths(&grid).first().filter(|_| Split::transforms(&physics)) {
            warnings.push(format!("an axis of {length} cells has a prime factor above 5, so its FFT takes a slower fallback, Bluestein's or Rader's algorithm"));
        }
        let (fluid_volume, wall_area) =
            (team.sum(cut.fluid_volume())?, team.sum(geometry.contact.data.iter().map(|point| point.area).sum())?);
        let longest = grid.cells.into_iter().fold(1, usize::max) as f64;
        let pace = Pace::new(case, &geometry, &physics.units);
        let gap = (fluid_volume / wall_area.abs()).min(longest / 4.0);
        let clock = Clock::new(&physics, case.time.step, gap, pace);
        warnings.extend(advice::advise(case, geometry.gap, &physics, &clock, gap)?);
        Ok(Self { porosity: fluid_volume / grid.count() as f64, geometry, physics, clock, phase, velocity, warnings })
    }
}

pub(crate) struct Plan {
    pub porosity: Option<f64>,
    pub step: f64,
    pub memory_bytes: u64,
    /// Dimensionless groups, on the typical size and speed.
    pub numbers: Vec<(&'static str, f64)>,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(case: &Case, precision: Precision) -> Result<Self> {
        let (whole, shortage) = (geometry::grid(case), memory::shortage(case, precision, 1, None));
        if !memory::can_set_up(&whole) {
            // Without its solids, and with the step of a fluid at rest.
            let physics = Physics::new(case, 0.0, 0.0, precision);
            let step = Clock::new(&physics, case.time.step, physics.size / 4.0, None).full_step();
            let note = "the geometry is too large to check on this machine; check it with fewer cells".to_owned();
            let (memory_bytes, warnings) =
                (memory::least(case, whole, precision, 1) as u64, shortage.into_iter().chain([note]).collect());
            return Ok(Self { porosity: None, step, memory_bytes, numbers: numbers(&physics), warnings });
        }
        let Setup { geometry, physics, clock, porosity, mut warnings, .. } = Setup::new(case, precision)?;
        warnings.extend(shortage);
        let memory_bytes = memory::exact(case, &geometry, precision) as u64;
        Ok(Self {
            porosity: Some(porosity),
            step: clock.full_step(),
            memory_bytes,
            numbers: numbers(&physics),
            warnings,
        })
    }
}

impl super::Simulation {
    /// As [`Plan::numbers`].
    pub(crate) fn numbers(&self) -> Vec<(&'static str, f64)> {
        numbers(&self.physics)
    }
}

/// On the liquid's properties, the typical size, and the imposed speed or else the speed that the forces can reach.
fn numbers(physics: &Physics) -> Vec<(&'static str, f64)> {
    let (Physics { liquid, size, .. }, gravity) = (*physics, norm(physics.gravity));
    let speed = match physics.interface {
        _ if physics.imposed_speed > 0.0 => physics.imposed_speed,
        Some(interface) => {
            let capillary =
                (interface.tension / liquid.viscosity).min((interface.tension / (liquid.density * size)).sqrt());
            capillary.max((gravity * size).sqrt())
        }
        None => 1.0,
    };
    let mut numbers = vec![("Re", liquid.density * speed * size / liquid.viscosity)];
    if let Some(interface) = physics.interface {
        numbers.extend([
            ("Ca", liquid.viscosity * speed / interface.tension),
            ("Cn", interface.thickness / size),
            ("Oh", liquid.viscosity / (liquid.density * interface.tension * size).sqrt()),
        ]);
        let buoyancy = (liquid.density - physics.ambient.density).abs() * gravity;
        numbers.extend((buoyancy > 0.0).then_some(("Bo", buoyancy * size * size / interface.tension)));
    }
    numbers
}
