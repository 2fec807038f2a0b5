//! The integrals that make a row of `series.csv`.

use super::forces::Forces;
use crate::Result;
use crate::backend::kernels::measure::{Bulk, Integrals};
use crate::case::{Domain, Fluid};
use crate::scheme::boundary::openings::Passage;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::{Physics, norm};
use crate::scheme::state::State;
use crate::simulation::solver::Solver;

/// A fluid with less volume than this, in cells, has no centroid worth reporting.
const LEAST_VOLUME: f64 = 0.01;

pub(crate) fn row(
    solver: &mut Solver,
    domain: &Domain,
    forces: &Forces,
    pressure_iterations: f64,
) -> Result<Vec<(String, f64)>> {
    let (CutCells { launch, aperture, volume, .. }, State { velocity, phase, .. }) = (solver.cells, solver.state);
    let Physics { units, dim, liquid, ambient, interface, .. } = solver.physics;
    let (bulk, gradient, tension) = interface.map_or((0.0, 0.0, 0.0), |i| (i.bulk(), i.gradient(), i.tension));
    let (liquid_density, ambient_density) = (liquid.density, ambient.density);
    let sums = solver.device.measure(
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
            lattice: solver.physics.lattice(),
            sharpness: interface.map_or(1.0, |interface| interface.sharpness()),
        },
    )?;
    let wetting = solver.walls.wetting(&mut solver.device, phase)?;

    let cell = solver.cells.grid.unit_volume(units.length);
    let (area, energy) = (cell / units.length, cell * units.pressure());
    let mut row = Vec::from(
        [
            ("time", solver.clock.time),
            ("step", solver.clock.steps as f64),
            ("dt", solver.clock.last_step()),
            ("liquid_volume", sums.liquid * cell),
            ("saturation", sums.liquid / (sums.liquid + sums.ambient)),
            ("wetted_area", wetting.area * area),
            ("interface_area", sums.interface_area * area),
            ("max_speed", sums.squared_speed.sqrt() * units.speed),
            ("kinetic_energy", sums.kinetic_energy * energy),
            ("free_energy", (sums.free_energy + tension * wetting.energy) * energy),
        ]
        .map(|(name, value)| (name.to_owned(), value)),
    );
    for (fluid, size, moment, motion) in [
        ("liquid", sums.liquid, sums.liquid_moment, sums.liquid_motion),
        ("ambient", sums.ambient, sums.ambient_moment, sums.ambient_motion),
    ] {
        let size = if size > LEAST_VOLUME { size } else { f64::NAN };
        let (centroid, velocity) = (domain.position(moment.map(|x| x / size)), motion.map(|u| u / size * units.speed));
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
    row.push(("pressure_iterations".to_owned(), pressure_iterations));
    if interface.is_some() {
        row.extend(bulk_pressures(solver)?);
    }
    let passages = solver.walls.openings.passages(&mut solver.device, &solver.state, solver.clock.outlets)?;
    row.extend(flows(solver, &passages));
    let momentum = std::array::from_fn(|a| sums.liquid_motion[a] + sums.ambient_motion[a]);
    let of_ambient = std::array::from_fn(|a| momentum[a] - sums.enclosed_motion[a]);
    let flows = match interface {
        None => vec![("permeability", liquid, momentum)],
        Some(_) if solver.walls.openings.has_plates() => Vec::new(),
        Some(_) => {
            vec![("liquid_permeability", liquid, sums.enclosed_motion), ("ambient_permeability", ambient, of_ambient)]
        }
    };
    for (name, fluid, motion) in flows {
        row.extend(permeability(solver, &passages, fluid, motion).map(|value| (name.to_owned(), value)));
    }
    let velocity = solver.scheme.stressed_velocity(&mut solver.device, &solver.state);
    let forces = forces.measure(&mut solver.device, &State { velocity, ..solver.state }, &solver.physics)?;
    for (n, force) in (1..).zip(forces.chunks(3)) {
        let column =
            |(axis, force): (&&str, &f64)| (format!("solid_{n}_force_{axis}"), force * units.pressure() * area);
        row.extend(["x", "y", "z"].iter().zip(force).take(dim).map(column));
    }
    row.extend(solver.scalars.columns(&mut solver.device)?);
    Ok(row)
}

fn bulk_pressures(solver: &mut Solver) -> Result<[(String, f64); 3]> {
    let (CutCells { launch, volume, .. }, State { phase, pressure, .. }) = (solver.cells, solver.state);
    let sums = solver.device.measure(launch, Bulk { phase, pressure, volume })?;
    let mean = |volume: f64, integral: f64| {
        if volume > LEAST_VOLUME { integral / volume * solver.physics.units.pressure() } else { f64::NAN }
    };
    let (liquid, ambient) = (mean(sums.liquid, sums.liquid_pressure), mean(sums.ambient, sums.ambient_pressure));
    let level = solver.walls.openings.pressure_level;
    Ok([
        ("liquid_pressure", level + liquid),
        ("ambient_pressure", level + ambient),
        ("capillary_pressure", liquid - ambient),
    ]
    .map(|(name, value)| (name.to_owned(), value)))
}

fn flows(solver: &Solver, passages: &[Passage]) -> Vec<(String, f64)> {
    let Physics { units, interface, .. } = solver.physics;
    let (rate, mut row) = (solver.cells.grid.unit_volume(units.length) / units.time(), Vec::new());
    for Passage { port, inflow, liquid_inflow, pressure, .. } in passages {
        let liquid = if interface.is_some() { liquid_inflow } else { inflow };
        let pressure = solver.walls.openings.pressure_level + pressure * units.pressure();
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

/// μU/G of a fluid, along its drive. `momentum` is the integral of its velocity over the box.
fn permeability(solver: &Solver, passages: &[Passage], fluid: Fluid, momentum: [f64; 3]) -> Option<f64> {
    let (Physics { units, gravity, body_force, flow, .. }, grid) = (solver.physics, solver.cells.slab.whole);
    let now = solver.clock.forces();
    let on = |axis: usize, side: usize| passages.iter().find(|it| (it.port.axis, it.port.side) == (axis, side));
    // Along an axis that the flow cannot pass, the pressure takes up a force.
    let drives: [Option<f64>; 3] = std::array::from_fn(|a| {
        let force = fluid.density * now.gravity[a] + now.body_force[a];
        // The column stays while a force passes through zero.
        let is_forced = fluid.density * gravity[a] + body_force[a] != 0.0;
        match on(a, 0).zip(on(a, 1)) {
            Some((low, high)) => Some(force + (low.pressure - high.pressure) / grid.cells[a] as f64),
            None => (grid.is_periodic(a) && is_forced).then_some(force),
        }
    });
    let drive = drives.map(|drive| drive.unwrap_or(0.0));
    let along: f64 = (0..3).map(|a| momentum[a] * drive[a]).sum::<f64>() / grid.volume();
    let is_driven = flow && drives.iter().any(Option::is_some);
    is_driven.then(|| fluid.viscosity * along / norm(drive).powi(2) * units.length.powi(2))
}
