//! The momentum predictor: BDF2, with extrapolated advection, the old pressure and implicit viscosity.

use super::clock::Step;
use super::mesh::Mesh;
use super::phase::{NEARNESS_REACH, repair};
use super::physics::Physics;
use super::state::{Scratch, State};
use super::walls::Walls;
use crate::backend::kernels::flow::{Advection, Forces, History, Mixture, Viscous};
use crate::backend::kernels::thin;
use crate::backend::{Device, Field};
use crate::linear::Chebyshev;

/// The diffusive mass flux carries momentum explicitly, so it may cover at most this many cells in a step.
pub(super) const MASS_FLUX_COURANT: f64 = 0.2;
/// The same for the whole flux of mass of a thin interface.
const WHOLE_FLUX_COURANT: f64 = 1.0;

pub(super) struct Momentum {
    mesh: Mesh,
    walls: Walls,
    physics: Physics,
    scratch: Scratch,
    pub density: Field,
    viscosity: Field,
}

impl Momentum {
    pub fn new(mesh: &Mesh, walls: &Walls, physics: &Physics, scratch: Scratch) -> Self {
        let end = if physics.has_edge_viscosity() { scratch[2].len } else { 2 * mesh.grid.len };
        let (density, viscosity) = (mesh.component(scratch[2], 0), scratch[2].part(mesh.grid.len..end));
        Self { mesh: *mesh, walls: *walls, physics: *physics, scratch, density, viscosity }
    }

    /// Fills `density` and the viscosity from the phase.
    pub fn mix(&self, device: &mut Device, state: &State) {
        let (&Self { density, viscosity, mesh: Mesh { launch, .. }, .. }, phase) = (self, state.phase);
        let (densities, viscosities) = (self.physics.densities(), self.physics.viscosities());
        if self.physics.has_edge_viscosity() {
            let reach = NEARNESS_REACH;
            device.run(launch, thin::Mixture { phase, density, viscosity, densities, viscosities, reach });
            // At centres it takes a normal, which the halo has no neighbours for.
            self.mesh.exchange_scalar(device, viscosity);
        } else {
            let harmonic = self.physics.harmonic_viscosity.into();
            device.run(launch, Mixture { phase, density, viscosity, densities, viscosities, harmonic });
        }
    }

    /// Sets `acceleration` to that of a fluid at rest.
    pub fn accelerate_from_rest(&self, device: &mut Device, state: &State, acceleration: Field) {
        self.apply_forces(device, state, acceleration, self.scratch[0], None);
    }

    /// Replaces the velocity by its prediction, with slip at the ghost faces, and keeps the one before as the old one.
    pub fn predict(&self, device: &mut Device, state: &mut State, step: &Step) {
        let (Mesh { launch, aperture, .. }, density) = (self.mesh, self.density);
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
        self.mesh.exchange_vector(device, velocity);
        self.walls.apply_slip(device, guess);
        // The old velocity is spent, so its field is free.
        let mass_flux = old_velocity;
        self.apply_forces(device, &State { velocity: guess, ..*state }, source, mass_flux, Some(step));
        self.mesh.exchange_vector(device, mass_flux);
        let speed_limit = if self.physics.is_thin() { WHOLE_FLUX_COURANT / step.length } else { 0.0 };
        device.run(launch, Advection { velocity: guess, mass_flux, density, aperture, source, speed_limit });
        self.diffuse(device, guess, old_velocity, source, step.inertia());
        (state.velocity, state.old_velocity) = (old_velocity, velocity);
        centroids.measure(device, state);
        centroids.shift(device, state, state.velocity, 1.0);
        self.mesh.exchange_vector(device, state.velocity);
    }

    /// The state's velocity at the centres of real faces, with slip at the ghosts, in a scratch field.
    pub fn centred_copy(&self, device: &mut Device, state: &State) -> Field {
        let (Mesh { launch, aperture, .. }, [guess, source, _], velocity) = (self.mesh, self.scratch, state.velocity);
        device.run(
            launch,
            History {
                velocity,
                old_velocity: velocity,
                aperture,
                density: self.density,
                guess,
                source,
                ratio: 0.0,
                weight: 0.0,
                old_weight: 0.0,
            },
        );
        self.walls.centroids.centre_copy(device, state, guess);
        self.walls.apply_slip(device, guess);
        guess
    }

    /// Adds them to `source` in a step. With none, sets it to their acceleration.
    fn apply_forces(&self, device: &mut Device, state: &State, source: Field, mass_flux: Field, step: Option<&Step>) {
        let (Physics { gravity, body_force, interface, .. }, Mesh { launch, aperture, .. }) = (self.physics, self.mesh);
        let (State { phase, potential, pressure, velocity, .. }, from_rest) = (*state, step.is_none().into());
        if let Some(interface) = interface.filter(|interface| interface.is_thin) {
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
                repair: step.map_or(0.0, |step| repair(&interface, step.speed, step.interface_speed)),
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
        let (Mesh { launch, aperture, grid, .. }, &Self { density, viscosity, .. }) = (self.mesh, self);
        let diagonal = (2 * grid.dim + 2) as f64 * self.physics.kinematic_viscosities()[1];
        // Pure compression has 8/3 in a plane and 3 in space; ghost faces add a little.
        let gain = if grid.dim == 2 { 2.9 } else { 3.3 };
        // In the tail of an interface, a face feels the larger viscosity of its neighbours.
        let share = |diagonal: f64| diagonal / (inertia + diagonal);
        let chebyshev =
            Chebyshev { lowest: 1.0 - share(diagonal), highest: 1.0 + (gain - 1.0) * share(2.0 * diagonal) };
        // The guess is already second order in time. Its extrapolation triples what error is left, so a third must
        // never be. An odd count ends in `answer`.
        let count = chebyshev.iterations((5.0 * self.physics.tolerance.sqrt()).min(0.15)) | 1;
        let (mut velocity, mut older, has_edges) = (guess, answer, self.physics.has_edge_viscosity().into());
        for (momentum, weight) in chebyshev.factors().take(count) {
            device.run(
                launch,
                Viscous { velocity, older, source, density, viscosity, aperture, inertia, momentum, weight, has_edges },
            );
            self.walls.apply_slip(device, older);
            (velocity, older) = (older, velocity);
        }
    }
}
