//! The momentum predictor: BDF2, with extrapolated advection, the old pressure and implicit viscosity.

use crate::backend::kernels::flow::{Advection, Forces, History, Mixture, Viscous};
use crate::backend::kernels::thin;
use crate::backend::{Device, Field};
use crate::geometry::DRAG_UNIT;
use crate::linear::Chebyshev;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::{NEARNESS_REACH, Physics};
use crate::scheme::stability::{JACOBI_RADIUS, MASS_FLUX_COURANT, WHOLE_FLUX_COURANT};
use crate::scheme::state::{Scratch, State};
use crate::scheme::step::Step;

/// The viscous solve leaves this times the root of `solver.tolerance` of its guess's error. That guess is already second
/// order in time, so it needs no more.
const LEFT_ERROR: f64 = 5.0;
/// The next guess extrapolates from this answer, which triples its error. So well under a third must be left.
const MOST_LEFT_ERROR: f64 = 0.15;

pub(crate) struct Momentum {
    cells: CutCells,
    walls: Walls,
    physics: Physics,
    scratch: Scratch,
    pub density: Field,
    viscosity: Field,
}

impl Momentum {
    pub fn new(cells: &CutCells, walls: &Walls, physics: &Physics, scratch: Scratch) -> Self {
        let [.., mixture] = scratch;
        let end = if physics.has_edge_viscosity() { mixture.len } else { 2 * cells.grid.len };
        let (density, viscosity) = (cells.component(mixture, 0), mixture.part(cells.grid.len..end));
        Self { cells: *cells, walls: *walls, physics: *physics, scratch, density, viscosity }
    }

    /// Fills `density` and the viscosity from the phase.
    pub fn mix(&self, device: &mut Device, state: &State) {
        let (&Self { density, viscosity, cells: CutCells { launch, .. }, .. }, phase) = (self, state.phase);
        let (densities, viscosities) = (self.physics.densities(), self.physics.viscosities());
        if self.physics.has_edge_viscosity() {
            let (reach, side) = (NEARNESS_REACH, (viscosities.liquid - viscosities.ambient).signum());
            let (films, film_side) = self.cells.films.map_or((self.cells.volume, 0.0), |films| (films, side));
            device.run(
                launch,
                thin::Mixture { phase, density, viscosity, films, densities, viscosities, reach, film_side },
            );
            // At centres it takes a normal, which the halo has no neighbours for.
            self.cells.exchange_scalar(device, viscosity);
        } else {
            let (sharpness, harmonic) = (self.physics.viscosity_sharpness(), self.physics.harmonic_viscosity.into());
            device.run(launch, Mixture { phase, density, viscosity, densities, viscosities, sharpness, harmonic });
        }
    }

    /// Sets `acceleration` to that of a fluid at rest.
    pub fn accelerate_from_rest(&self, device: &mut Device, state: &State, acceleration: Field) {
        let [mass_flux, ..] = self.scratch;
        self.apply_forces(device, state, acceleration, mass_flux, None);
    }

    /// Replaces the velocity by its prediction, with slip at the ghost faces, and keeps the one before as the old one.
    pub fn predict(&self, device: &mut Device, state: &mut State, step: &Step) {
        let (CutCells { launch, aperture, .. }, density) = (self.cells, self.density);
        let (State { velocity, old_velocity, .. }, [guess, source, _]) = (*state, self.scratch);
        let [weight, old_weight] = step.history();
        let centroids = self.walls.centroids;

        self.mix(device, state);
        centroids.shift(device, state, velocity, -1.0);
        centroids.shift(device, state, old_velocity, -1.0);
        device.run(
            launch,
            History { velocity, old_velocity, aperture, density, guess, source, ratio: step.ratio, weight, old_weight },
        );
        self.walls.lag_slip(device, velocity);
        centroids.shift(device, state, velocity, 1.0);
        self.cells.exchange_vector(device, velocity);
        self.walls.apply_slip(device, guess);
        // The old velocity is spent, so its field is free.
        let mass_flux = old_velocity;
        self.apply_forces(device, &State { velocity: guess, ..*state }, source, mass_flux, Some(step));
        self.cells.exchange_vector(device, mass_flux);
        let speed_limit = if self.physics.is_thin() { WHOLE_FLUX_COURANT / step.length } else { 0.0 };
        device.run(launch, Advection { velocity: guess, mass_flux, density, aperture, source, speed_limit });
        self.walls.openings.charge_inflow(device, guess, density, source);
        self.walls.openings.set_plates(device, state.phase, source);
        let prediction = mass_flux;
        self.diffuse(device, guess, prediction, source, step.inertia());
        self.walls.openings.throttle(device, prediction);
        (state.velocity, state.old_velocity) = (prediction, velocity);
        centroids.measure(device, state);
        centroids.shift(device, state, state.velocity, 1.0);
        self.cells.exchange_vector(device, state.velocity);
    }

    /// The state's velocity at the centres of real faces, with slip at the ghosts, in a scratch field.
    pub fn centred_copy(&self, device: &mut Device, state: &State) -> Field {
        let (CutCells { launch, aperture, .. }, [guess, shifted, spare]) = (self.cells, self.scratch);
        // Only the copy is wanted, so any field can stand for the density.
        let (density, source) = (state.phase, spare.part(0..state.velocity.len));
        let copy_real = |device: &mut Device, velocity: Field, guess: Field| {
            let (old_velocity, [ratio, weight, old_weight]) = (velocity, [0.0; 3]);
            device.run(
                launch,
                History { velocity, old_velocity, aperture, density, guess, source, ratio, weight, old_weight },
            );
        };
        copy_real(device, state.velocity, shifted);
        self.walls.centroids.centre_copy(device, state, shifted);
        // That has moved the bare ghosts off zero.
        copy_real(device, shifted, guess);
        self.walls.apply_slip(device, guess);
        guess
    }

    /// Adds them to `source` in a step. With none, sets it to their acceleration.
    fn apply_forces(&self, device: &mut Device, state: &State, source: Field, mass_flux: Field, step: Option<&Step>) {
        let (now, CutCells { launch, aperture, .. }) =
            (step.map_or(self.physics.first_forces, |it| it.forces), self.cells);
        let (gravity, body_force) = (now.gravity, now.body_force);
        let (State { phase, potential, pressure, velocity, .. }, from_rest) = (*state, step.is_none().into());
        if let Some(interface) = self.physics.thin() {
            let forces = thin::Forces {
                phase,
                potential,
                pressure,
                aperture,
                velocity,
                source,
                mass_flux,
                densities: self.physics.densities(),
                gravity,
                body_force,
                mobility: interface.mobility,
                width: interface.width(),
                reach: NEARNESS_REACH,
                repair: step.map_or(0.0, |step| interface.repair(step.speed, step.interface_speed)),
                from_rest,
            };
            return device.run(launch, forces);
        }
        let forces = Forces {
            phase,
            potential,
            pressure,
            aperture,
            density: self.density,
            source,
            mass_flux,
            gravity,
            body_force,
            diffusion: self.physics.mass_diffusion(),
            speed_limit: step.map_or(0.0, |step| MASS_FLUX_COURANT / step.length),
            preserve_volume: self.physics.preserves_volume().into(),
            from_rest,
        };
        device.run(launch, forces);
    }

    /// Solves for the implicit viscosity, from `guess` into `answer`.
    fn diffuse(&self, device: &mut Device, guess: Field, answer: Field, source: Field, inertia: f64) {
        let (CutCells { launch, aperture, grid, .. }, &Self { density, viscosity, .. }) = (self.cells, self);
        let diagonal = (2 * grid.dim + 2) as f64 * self.physics.kinematic_viscosities()[1];
        let gain = JACOBI_RADIUS[grid.dim - 2];
        let reach = inertia + gain * diagonal;
        let left = (LEFT_ERROR * self.physics.tolerance.sqrt()).min(MOST_LEFT_ERROR);
        // An odd count ends in `answer`.
        let chebyshev = Chebyshev::new(inertia / reach, Chebyshev::shrinking(inertia / reach, left).iterations | 1);
        let (mut velocity, mut older, has_edges) = (guess, answer, self.physics.has_edge_viscosity().into());
        let (drag, drag_unit) = self.cells.drag.map_or((aperture, 0.0), |drag| (drag, DRAG_UNIT));
        for (momentum, weight) in chebyshev.factors() {
            device.run(
                launch,
                Viscous {
                    velocity,
                    older,
                    source,
                    density,
                    viscosity,
                    aperture,
                    drag,
                    drag_unit,
                    inertia,
                    reach,
                    gain,
                    momentum,
                    weight,
                    has_edges,
                },
            );
            self.walls.apply_slip(device, older);
            (velocity, older) = (older, velocity);
        }
    }
}
