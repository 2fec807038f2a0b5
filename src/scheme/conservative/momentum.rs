//! The momentum predictor: BDF2, with extrapolated advection, the old pressure and implicit viscosity.

use crate::backend::kernels::flow::{Advection, Forces, History, MassFlux, Mixture, Viscous, trace_share};
use crate::backend::kernels::thin;
use crate::backend::{Device, Field};
use crate::geometry::DRAG_UNIT;
use crate::linear::Chebyshev;
use crate::scheme::band::Band;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::{NEARNESS_REACH, Physics};
use crate::scheme::stability::{GHOST_GAIN, MASS_FLUX_COURANT, WHOLE_FLUX_COURANT};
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
    band: Option<Band>,
}

impl Momentum {
    pub fn new(cells: &CutCells, walls: &Walls, physics: &Physics, scratch: Scratch, band: Option<Band>) -> Self {
        Self { cells: *cells, walls: *walls, physics: *physics, scratch, band }
    }

    /// Whether the viscosity varies over the whole interface.
    fn is_smooth(&self) -> bool {
        !self.physics.has_edge_viscosity() && self.physics.liquid.viscosity != self.physics.ambient.viscosity
    }

    /// Fills the last scratch field with the viscosity.
    fn mix(&self, device: &mut Device, phase: Field) {
        let (launch, [.., viscosity], viscosities) = (self.cells.launch, self.scratch, self.physics.viscosities());
        if let Some(Band { tiles: band, .. }) = self.band.filter(|_| self.physics.has_edge_viscosity()) {
            let (reach, side) = (NEARNESS_REACH, (viscosities.liquid - viscosities.ambient).signum());
            let (films, film_side) = self.cells.films.map_or((self.cells.volume, 0.0), |films| (films, side));
            device
                .run(launch.band(band), thin::Mixture { phase, viscosity, films, band, viscosities, reach, film_side });
            // At centres it takes a normal, which the halo has no neighbours for.
            self.cells.exchange_scalar(device, viscosity);
        } else if self.is_smooth() {
            let (sharpness, harmonic) = (self.physics.viscosity_sharpness(), self.physics.harmonic_viscosity.into());
            device.run(launch, Mixture { phase, viscosity, viscosities, sharpness, harmonic });
        }
    }

    /// Sets `acceleration` to that of a fluid at rest.
    pub fn accelerate_from_rest(&self, device: &mut Device, state: &State, acceleration: Field) {
        let [mass_flux, ..] = self.scratch;
        self.apply_forces(device, state, [state.velocity, acceleration, mass_flux], None);
    }

    /// Replaces the velocity by its prediction, with slip at the ghost faces, and keeps the one before as the old one.
    pub fn predict(&self, device: &mut Device, state: &mut State, step: &Step) {
        let (State { velocity, old_velocity, .. }, [spare, source, _]) = (*state, self.scratch);
        let (centroids, (chebyshev, reach)) = (self.walls.centroids, self.viscous_solver(step.inertia()));
        // The iterations go to and fro between two fields, and must end in that of the old velocity.
        let [guess, other] = if chebyshev.iterations % 2 == 0 { [old_velocity, spare] } else { [spare, old_velocity] };

        centroids.shift(device, state, velocity, -1.0);
        centroids.shift(device, state, old_velocity, -1.0);
        self.extrapolate(device, [velocity, old_velocity], guess, step.ratio);
        self.walls.lag_slip(device, velocity);
        self.walls.apply_slip(device, guess);
        self.apply_forces(device, state, [guess, source, other], Some(step));
        centroids.restore(device, state, &self.cells);
        self.mix(device, state.phase);
        self.walls.openings.charge_inflow(device, step, guess, state.phase, source);
        self.walls.openings.set_plates(device, state.phase, source);
        self.diffuse(device, [guess, other], [source, state.phase], chebyshev, [step.inertia(), reach]);
        self.walls.openings.throttle(device, old_velocity);
        (state.velocity, state.old_velocity) = (old_velocity, velocity);
        centroids.measure(device, state);
        centroids.restore(device, state, &self.cells);
    }

    /// On real faces. `guess` may be the old velocity's field.
    fn extrapolate(&self, device: &mut Device, [velocity, old]: [Field; 2], guess: Field, ratio: f64) {
        let (CutCells { launch, aperture, .. }, in_place) = (self.cells, guess == old);
        let old_velocity = if in_place { velocity } else { old };
        device.run(launch, History { velocity, old_velocity, aperture, guess, ratio, in_place: in_place.into() });
    }

    /// The state's velocity at the centres of real faces, with slip at the ghosts, in a scratch field.
    pub fn centred_copy(&self, device: &mut Device, state: &State) -> Field {
        let [guess, shifted, _] = self.scratch;
        self.extrapolate(device, [state.velocity; 2], shifted, 0.0);
        self.walls.centroids.centre_copy(device, state, shifted);
        // That has moved the bare ghosts off zero.
        self.extrapolate(device, [shifted; 2], guess, 0.0);
        self.walls.apply_slip(device, guess);
        guess
    }

    /// Sets `source` to all that is known of a step. With none, sets it to the acceleration of a fluid at rest.
    fn apply_forces(
        &self,
        device: &mut Device,
        state: &State,
        [guess, source, mass_flux]: [Field; 3],
        step: Option<&Step>,
    ) {
        let (now, CutCells { launch, aperture, .. }) =
            (step.map_or(self.physics.first_forces, |it| it.forces), self.cells);
        let (gravity, body_force, densities) = (now.gravity, now.body_force, self.physics.densities());
        let (State { profile, phase, potential, pressure, velocity, .. }, from_rest) = (*state, step.is_none().into());
        let [weight, guess_weight] = step.map_or([0.0; 2], Step::history);
        device.run(
            launch,
            Forces {
                phase,
                potential,
                pressure,
                aperture,
                velocity,
                guess,
                source,
                densities,
                gravity,
                body_force,
                weight,
                guess_weight,
                from_rest,
            },
        );
        let Some((Band { tiles, predicted }, interface)) = self.band.zip(self.physics.interface) else { return };
        if interface.is_thin {
            let (mobility, width, reach) = (interface.mobility, interface.width(), NEARNESS_REACH);
            let repair = step.map_or(0.0, |step| interface.repair(step.speed, step.interface_speed));
            let (phase, velocity) = (profile, guess);
            device.run(
                launch.tiles(tiles),
                thin::MassFlux {
                    phase,
                    predicted,
                    aperture,
                    velocity,
                    source,
                    mass_flux,
                    densities,
                    mobility,
                    width,
                    reach,
                    repair,
                    from_rest,
                },
            );
        }
        let Some(step) = step.filter(|_| densities.liquid != densities.ambient) else { return };
        if !interface.is_thin {
            let (diffusion, speed_limit) = (self.physics.mass_diffusion(), MASS_FLUX_COURANT / step.length);
            let degeneracy = interface.preserve_volume.into();
            device.run(
                launch.tiles(tiles),
                MassFlux { phase, potential, aperture, mass_flux, densities, diffusion, speed_limit, degeneracy },
            );
        }
        self.cells.exchange_vector(device, mass_flux);
        let speed_limit = if interface.is_thin { WHOLE_FLUX_COURANT / step.length } else { 0.0 };
        device.run(
            launch.tiles(tiles),
            Advection { guess, mass_flux, phase, predicted, aperture, source, densities, speed_limit },
        );
    }

    /// With the largest eigenvalue of the viscous equation over the density.
    fn viscous_solver(&self, inertia: f64) -> (Chebyshev, f64) {
        let grid = self.cells.grid;
        let radius = 4.0 * grid.dim as f64 * (2.0 - trace_share(grid.dim, grid.is_round));
        let reach = inertia + GHOST_GAIN * radius * self.physics.kinematic_viscosities()[1];
        let left = (LEFT_ERROR * self.physics.tolerance.sqrt()).min(MOST_LEFT_ERROR);
        (Chebyshev::shrinking(inertia / reach, left), reach)
    }

    /// Solves for the implicit viscosity, from a guess in the first field.
    fn diffuse(
        &self,
        device: &mut Device,
        [mut velocity, mut older]: [Field; 2],
        [source, phase]: [Field; 2],
        chebyshev: Chebyshev,
        [inertia, reach]: [f64; 2],
    ) {
        let (CutCells { launch, aperture, open, .. }, &Self { scratch: [.., viscosity], physics, .. }) =
            (self.cells, self);
        let (band, has_edges) = (self.band.map_or(open, |band| band.tiles), physics.has_edge_viscosity());
        let (densities, viscosities) = (physics.densities(), physics.viscosities());
        let (has_edges, is_smooth, gain) = (has_edges.into(), self.is_smooth().into(), GHOST_GAIN);
        let (drag, drag_unit) = self.cells.drag.map_or((aperture, 0.0), |drag| (drag, DRAG_UNIT));
        for (momentum, weight) in chebyshev.factors() {
            device.run(
                launch.band(band),
                Viscous {
                    velocity,
                    older,
                    source,
                    phase,
                    viscosity,
                    band,
                    drag,
                    drag_unit,
                    densities,
                    viscosities,
                    inertia,
                    reach,
                    gain,
                    momentum,
                    weight,
                    has_edges,
                    is_smooth,
                },
            );
            self.walls.apply_slip(device, older);
            (velocity, older) = (older, velocity);
        }
    }
}
