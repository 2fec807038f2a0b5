//! The Cahn-Hilliard equation in conservative form, advanced by Runge-Kutta-Legendre stages.
//!
//! The stages work on the step's increment, which keeps the bulk from drifting in f32, and only in the band of tiles
//! where the mobility matters. Elsewhere the increment is one Euler step.

use super::clock::Step;
use super::legendre;
use super::mesh::Mesh;
use super::physics::Interface;
use super::potential::Potential;
use super::state::{Scratch, State};
use super::walls::Walls;
use crate::Result;
use crate::backend::kernels::phase::{Carrier, Flux, Increment, MarkBand, PotentialChange, Seed, Spread, Stage};
use crate::backend::kernels::thin;
use crate::backend::{Device, Field};

/// The repair rate γ of a fluid at rest, as a share of the diffusivity.
const RESTING_REPAIR: f64 = 0.003;
/// The same for a thin interface, in units of thickness times speed.
const THIN_RESTING_REPAIR: f64 = 0.06;
/// A thin interface that moves at this share of the typical speed is repaired as fast as at the whole.
const WAKING_SPEED: f64 = 0.013;

/// Traces within this many cells of an interface are drawn back into it. Farther ones diffuse away.
pub(super) const NEARNESS_REACH: f64 = 24.0;

pub(super) struct Phase {
    mesh: Mesh,
    walls: Walls,
    interface: Interface,
    scratch: Scratch,
    band: Field,
}

/// γ, from the largest speed and that of the interface.
pub(super) fn repair(interface: &Interface, speed: f64, interface_speed: f64) -> f64 {
    if interface.is_thin {
        // A slow repair acts as a viscosity of the surface, and a fast one stirs a drop at rest.
        let awake = (interface_speed / WAKING_SPEED).powi(2).min(1.0);
        return interface.thickness * (speed.max(awake) + THIN_RESTING_REPAIR);
    }
    if interface.preserve_volume { interface.thickness * speed + RESTING_REPAIR * interface.diffusivity() } else { 0.0 }
}

/// A bound on the spectral radius of the right-hand side. On a plain grid the factor is 4; ghosts and pooling add to it.
pub(super) fn spectral_radius(interface: &Interface, dim: usize, repair: f64) -> f64 {
    let n = dim as f64;
    if interface.is_thin {
        // The isotropic Laplacian reaches 16/3, and the bulk force adds nothing where the mobility is largest.
        return 5.5 * n * (interface.mobility * interface.gradient() * 16.0 / 3.0 + repair);
    }
    5.5 * n
        * (interface.diffusivity() * (4.0 * n * interface.thickness.powi(2) + interface.energy.greatest_curvature())
            + repair)
}

impl Phase {
    pub fn new(device: &mut Device, Potential { mesh, walls, interface }: Potential, scratch: Scratch) -> Result<Self> {
        Ok(Self { mesh, walls, interface, scratch, band: device.zeros(mesh.open.len)? })
    }

    /// Needs the ghosts of the phase.
    pub fn start(&self, device: &mut Device, state: &State) {
        for _ in 0..NEARNESS_REACH as usize {
            self.spread_nearness(device, state, state.phase);
        }
    }

    /// By two cells, which is more than an interface moves in a step.
    fn spread_nearness(&self, device: &mut Device, state: &State, phase: Field) {
        if !self.interface.preserve_volume {
            return;
        }
        let (Mesh { launch, volume, .. }, width) = (self.mesh, self.interface.width());
        let (kept, between) = (self.mesh.component(state.phase, 1), self.mesh.component(self.scratch[2], 0));
        for (nearness, spread) in [(kept, between), (between, kept)] {
            if self.interface.is_thin {
                device.run(launch, thin::Spread { phase, volume, nearness, spread, width, reach: NEARNESS_REACH });
            } else {
                device.run(launch, Spread { phase, volume, nearness, spread, width, reach: NEARNESS_REACH });
            }
            self.mesh.exchange_scalar(device, spread);
        }
    }

    /// Sets the change in real cells to the step's increment.
    pub fn advance(&self, device: &mut Device, state: &State, step: &Step) {
        let (Mesh { launch, open, grid, .. }, [_, conductance, _]) = (self.mesh, self.scratch);
        self.euler(device, state, step);
        device.run(
            launch.items(grid.tiles().len()),
            MarkBand { conductance, open, band: self.band, first_tile: grid.tiles().start },
        );
        self.walls.close_band(device, self.band);
        self.run_stages(device, state, step.length, repair(&self.interface, step.speed, step.interface_speed));
    }

    /// Sets it to the increment of one Euler step.
    pub fn euler(&self, device: &mut Device, state: &State, step: &Step) {
        let Interface { mobility, thickness, preserve_volume, .. } = self.interface;
        let Mesh { launch, aperture, volume, open, grid, .. } = self.mesh;
        let State { phase, change, potential, velocity, old_velocity, .. } = *state;
        let ([drift, conductance, flux], repair) =
            (self.scratch, repair(&self.interface, step.speed, step.interface_speed));
        let flux = flux.part(0..grid.dim * grid.len);
        // Stable in one Euler step, and enough to steady that step's central advection.
        let bulk_repair = repair.min(0.3 / (grid.dim as f64 * step.length));

        device.run(launch, Carrier { velocity, old_velocity, aperture, phase, change, flow: drift, ratio: step.ratio });
        self.spread_nearness(device, state, change);
        let (predicted, reach, preserve_volume) = (change, NEARNESS_REACH, preserve_volume.into());
        if self.interface.is_thin {
            let width = self.interface.width();
            device.run(
                launch,
                thin::Flux {
                    phase,
                    predicted,
                    potential,
                    aperture,
                    drift,
                    conductance,
                    flux,
                    mobility,
                    width,
                    reach,
                    repair,
                    bulk_repair,
                },
            );
        } else {
            device.run(
                launch,
                Flux {
                    phase,
                    predicted,
                    potential,
                    aperture,
                    drift,
                    conductance,
                    flux,
                    mobility,
                    thickness,
                    reach,
                    repair,
                    bulk_repair,
                    preserve_volume,
                },
            );
        }
        self.walls.openings.admit(device, state, step, flux, conductance);
        device.run(launch, Increment { flux, volume, change, step: step.length });
        self.walls.pool(device, open, change);
    }

    /// Turns the Euler increment in `change` into the step's increment, within the band.
    fn run_stages(&self, device: &mut Device, state: &State, step: f64, repair: f64) {
        let Mesh { launch, aperture, volume, grid, .. } = self.mesh;
        let (State { phase, change: euler, potential, .. }, [drift, conductance, stages]) = (*state, self.scratch);
        let (band, bulk, gradient) = (self.band, self.interface.bulk(), self.interface.gradient());
        let count = legendre::stages_for(step * spectral_radius(&self.interface, grid.dim, repair));
        let (stages, lattice) = (stages.part(0..2 * grid.len), self.interface.lattice());
        let stage = [0, 1].map(|n| self.mesh.component(stages, n));

        device.run(
            launch,
            Seed { euler, volume, band, last: stage[0], older: stage[1], weight: legendre::weights(1, count).slope },
        );
        self.walls.fetch_phase(device, phase);
        for j in 2..=count {
            let (w, last, is_final) = (legendre::weights(j, count), j % 2, j == count);
            self.walls.apply_contact_angle(device, band, phase, stage[last], step * legendre::time(j - 1, count));
            let change = stage[last];
            if self.interface.is_thin {
                device.run(launch.tiles(band), thin::PotentialChange { phase, change, potential, gradient, lattice });
            } else {
                device.run(launch.tiles(band), PotentialChange { phase, change, potential, bulk, gradient });
            }
            self.walls.share(device, potential);
            let (weights, flux_weight) = ([w.last, w.older, w.slope + w.start], w.slope * step);
            device.run(
                launch.tiles(band),
                Stage {
                    stages,
                    euler,
                    potential,
                    drift,
                    conductance,
                    aperture,
                    volume,
                    weights,
                    flux_weight,
                    repair,
                    last,
                    is_final: is_final.into(),
                },
            );
            self.walls.pool(device, band, if is_final { euler } else { stage[1 - last] });
        }
    }
}
