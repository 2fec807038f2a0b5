//! What `meniscus check` reports of a case.

use super::{Setup, memory};
use crate::backend::Precision;
use crate::case::Case;
use crate::geometry::body::Reading;
use crate::scheme::clock::Clock;
use crate::scheme::physics::{Physics, norm};
use crate::{Result, geometry};

pub(crate) struct Plan {
    pub porosity: Option<f64>,
    pub step: f64,
    pub memory_bytes: u64,
    /// Dimensionless groups, on the typical size and speed.
    pub numbers: Vec<(&'static str, f64)>,
    pub readings: Vec<Reading>,
    pub warnings: Vec<String>,
    /// Unless the run would not fit this machine.
    pub setup: Option<Setup>,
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
            return Ok(Self {
                porosity: None,
                step,
                memory_bytes,
                numbers: numbers(&physics),
                readings: Vec::new(),
                warnings,
                setup: None,
            });
        }
        let setup = Setup::new(case, precision)?;
        Ok(Self {
            porosity: Some(setup.porosity.whole),
            step: setup.clock.full_step(),
            memory_bytes: memory::exact(case, &setup.geometry, precision) as u64,
            numbers: numbers(&setup.physics),
            readings: setup.readings.clone(),
            warnings: setup.warnings.iter().chain(&shortage).cloned().collect(),
            setup: shortage.is_none().then_some(setup),
        })
    }
}

/// On the liquid's properties, the typical size, and the imposed speed or else the speed that the forces can reach.
pub(crate) fn numbers(physics: &Physics) -> Vec<(&'static str, f64)> {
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
