//! The integrals that make a row of `series.csv`.

use super::crew::Order;
use super::mesh::Mesh;
use super::openings::Passage;
use super::physics::{Physics, norm};
use super::simulation::Simulation;
use super::state::State;
use crate::Result;
use crate::backend::kernels::measure::{Bulk, Integrals};

/// A fluid with less volume than this, in cells, has no centroid worth reporting.
const LEAST_VOLUME: f64 = 0.01;

impl Simulation {
    /// The columns of `series.csv` at the present time, by name. NaN stands for no value.
    pub fn diagnostics(&mut self) -> Result<Vec<(String, f64)>> {
        self.together(Order::Diagnostics, Self::measure)
    }

    fn measure(&mut self) -> Result<Vec<(String, f64)>> {
        let (Mesh { launch, aperture, volume, .. }, State { velocity, phase, .. }) = (self.mesh, self.state);
        let Physics { units, dim, liquid, ambient, interface, .. } = self.physics;
        let (bulk, gradient, tension) = interface.map_or((0.0, 0.0, 0.0), |i| (i.bulk(), i.gradient(), i.tension));
        let (liquid_density, ambient_density) = (liquid.density, ambient.density);
        let sums = self.device.measure(
            launch,
            Integrals {
                velocity,
                phase,
                aperture,
                volume,
                liquid_density,
                ambient_density,
                bulk,
                gradient,
                lattice: self.physics.lattice(),
            },
        )?;
        let [wetted, wall_energy] = self.walls.wetting(&mut self.device, phase)?;

        let cell = units.length.powi(dim as i32);
        let (area, energy) = (cell / units.length, cell * units.pressure());
        let mut row = Vec::from(
            [
                ("time", self.time()),
                ("step", self.steps() as f64),
                ("dt", self.clock.last_step()),
                ("liquid_volume", sums[0] * cell),
                ("saturation", sums[0] / (sums[0] + sums[1])),
                ("wetted_area", wetted * area),
                ("interface_area", sums[2] * area),
                ("max_speed", sums[17].sqrt() * units.speed),
                ("kinetic_energy", sums[3] * energy),
                ("free_energy", (sums[4] + tension * wall_energy) * energy),
            ]
            .map(|(name, value)| (name.to_owned(), value)),
        );
        for (n, fluid) in ["liquid", "ambient"].into_iter().enumerate() {
            let size = if sums[n] > LEAST_VOLUME { sums[n] } else { f64::NAN };
            let centroid = self.case.domain.position(std::array::from_fn(|a| sums[5 + 3 * n + a] / size));
            let velocity = std::array::from_fn(|a| sums[11 + 3 * n + a] / size * units.speed);
            for (name, vector) in [("centroid", centroid), ("velocity", velocity)] {
                row.extend(
                    ["x", "y", "z"]
                        .iter()
                        .zip(vector)
                        .take(dim)
                        .map(|(axis, value)| (format!("{fluid}_{name}_{axis}"), value)),
                );
            }
        }
        row.push(("pressure_iterations".to_owned(), self.pressure_iterations));
        if interface.is_some() {
            row.extend(self.bulk_pressures()?);
        }
        let passages = self.walls.openings.passages(&mut self.device, &self.state, self.clock.outlets)?;
        row.extend(self.flows(&passages));
        let momentum = std::array::from_fn(|a| sums[11 + a] + sums[14 + a]);
        row.extend(self.permeability(&passages, momentum).map(|value| ("permeability".to_owned(), value)));
        let velocity = self.scheme.stressed_velocity(&mut self.device, &self.state);
        let forces = self.forces.measure(&mut self.device, &State { velocity, ..self.state }, &self.physics)?;
        for (n, force) in (1..).zip(forces.chunks(3)) {
            let column =
                |(axis, force): (&&str, &f64)| (format!("solid_{n}_force_{axis}"), force * units.pressure() * area);
            row.extend(["x", "y", "z"].iter().zip(force).take(dim).map(column));
        }
        row.extend(self.scalars.columns(&mut self.device)?);
        Ok(row)
    }

    fn bulk_pressures(&mut self) -> Result<[(String, f64); 3]> {
        let (Mesh { launch, volume, .. }, State { phase, pressure, .. }) = (self.mesh, self.state);
        let sums = self.device.measure(launch, Bulk { phase, pressure, volume })?;
        let [liquid, ambient] = [0, 1].map(|n| {
            if sums[n] > LEAST_VOLUME { sums[2 + n] / sums[n] * self.physics.units.pressure() } else { f64::NAN }
        });
        let level = self.walls.openings.pressure_level;
        Ok([
            ("liquid_pressure", level + liquid),
            ("ambient_pressure", level + ambient),
            ("capillary_pressure", liquid - ambient),
        ]
        .map(|(name, value)| (name.to_owned(), value)))
    }

    fn flows(&self, passages: &[Passage]) -> Vec<(String, f64)> {
        let Physics { units, dim, interface, .. } = self.physics;
        let (rate, mut row) = (units.speed * units.length.powi(dim as i32 - 1), Vec::new());
        for Passage { port, inflow, liquid_inflow, pressure, .. } in passages {
            let liquid = if interface.is_some() { liquid_inflow } else { inflow };
            let pressure = self.walls.openings.pressure_level + pressure * units.pressure();
            let columns = [("flow_rate", inflow * rate), ("liquid_flow_rate", liquid * rate), ("pressure", pressure)];
            row.extend(columns.map(|(name, value)| (format!("{name}_{}", port.name()), value)));
        }
        let mean = |is_upstream: bool| {
            let pressures: Vec<f64> =
                passages.iter().filter(|it| it.port.is_upstream == is_upstream).map(|it| it.pressure).collect();
            pressures.iter().sum::<f64>() / pressures.len() as f64
        };
        row.extend(
            (passages.len() > 1).then(|| ("pressure_drop".to_owned(), (mean(true) - mean(false)) * units.pressure())),
        );
        row
    }

    /// μU/G along the drive of a single-phase run. `momentum` is the integral of the velocity over the box.
    fn permeability(&self, passages: &[Passage], momentum: [f64; 3]) -> Option<f64> {
        let (Physics { units, liquid, gravity, body_force, interface, flow, .. }, grid) =
            (self.physics, self.mesh.slab.whole);
        let on = |axis: usize, side: usize| passages.iter().find(|it| (it.port.axis, it.port.side) == (axis, side));
        // Along an axis that the flow cannot pass, the pressure takes up a force.
        let drives: [Option<f64>; 3] = std::array::from_fn(|a| {
            let force = liquid.density * gravity[a] + body_force[a];
            match on(a, 0).zip(on(a, 1)) {
                Some((low, high)) => Some(force + (low.pressure - high.pressure) / grid.cells[a] as f64),
                None => (grid.is_periodic(a) && force != 0.0).then_some(force),
            }
        });
        let drive = drives.map(|drive| drive.unwrap_or(0.0));
        let along: f64 = (0..3).map(|a| momentum[a] * drive[a]).sum::<f64>() / grid.count() as f64;
        let is_driven = interface.is_none() && flow && drives.iter().any(Option::is_some);
        is_driven.then(|| liquid.viscosity * along / norm(drive).powi(2) * units.length.powi(2))
    }
}
