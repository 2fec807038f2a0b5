//! The Cahn-Hilliard equation in conservative form, advanced by Runge-Kutta-Legendre stages.
//!
//! The stages work on the step's increment, which keeps the bulk from drifting in f32, and only in the band of tiles
//! where the mobility matters. Elsewhere the increment is one Euler step.

use crate::Result;
use crate::backend::kernels::phase::{
    Carrier, Extrapolate, Flux, Increment, MarkBand, PotentialChange, Seed, Spread, Stage,
};
use crate::backend::kernels::thin;
use crate::backend::{Device, Field};
use crate::scheme::band::Band;
use crate::scheme::boundary::walls::Walls;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::legendre;
use crate::scheme::physics::{Interface, NEARNESS_REACH};
use crate::scheme::potential::Potential;
use crate::scheme::stability::{BULK_REPAIR_NUMBER, spectral_radius};
use crate::scheme::state::{Scratch, State};
use crate::scheme::step::Step;

/// Where 1 − C² is smaller, the mobility is too small to matter: for a thick interface, and for a thin one.
const TAIL: [f64; 2] = [1e-3, 3e-3];

pub(crate) struct Phase {
    cells: CutCells,
    walls: Walls,
    interface: Interface,
    scratch: Scratch,
    pub(super) band: Band,
}

impl Phase {
    pub fn new(
        device: &mut Device,
        Potential { cells, walls, interface }: Potential,
        scratch: Scratch,
    ) -> Result<Self> {
        let band = Band { tiles: device.zeros(cells.open.len)?, predicted: cells.component(scratch[2], 0) };
        Ok(Self { cells, walls, interface, scratch, band })
    }

    /// Needs the ghosts of the phase.
    pub fn start(&self, device: &mut Device, state: &State) {
        for _ in 0..NEARNESS_REACH as usize {
            self.spread_nearness(device, state, state.phase);
        }
        self.extrapolate(device, state, 0.0);
        self.mark_band(device);
    }

    fn extrapolate(&self, device: &mut Device, &State { phase, change, .. }: &State, ratio: f64) {
        // The classic mobility holds everywhere.
        let tail = if self.interface.preserve_volume { TAIL[usize::from(self.interface.is_thin)] } else { -1.0 };
        device.run(self.cells.launch, Extrapolate { phase, change, predicted: self.band.predicted, ratio, tail });
    }

    fn mark_band(&self, device: &mut Device) {
        let (CutCells { launch, aperture, volume, .. }, Band { tiles: band, predicted }) = (self.cells, self.band);
        device.run(launch.band(band), MarkBand { predicted, aperture, volume, band });
        self.walls.close_band(device, band);
    }

    /// By two cells, which is more than an interface moves in a step.
    fn spread_nearness(&self, device: &mut Device, state: &State, phase: Field) {
        if !self.interface.preserve_volume {
            return;
        }
        let (CutCells { launch, volume, .. }, width) = (self.cells, self.interface.width());
        let (kept, between) = (self.cells.component(state.phase, 1), self.cells.component(self.scratch[2], 1));
        for (nearness, spread) in [(kept, between), (between, kept)] {
            if self.interface.is_thin {
                device.run(launch, thin::Spread { phase, volume, nearness, spread, width, reach: NEARNESS_REACH });
            } else {
                device.run(launch, Spread { phase, volume, nearness, spread, width, reach: NEARNESS_REACH });
            }
            self.cells.exchange_scalar(device, spread);
        }
    }

    /// Sets the change in real cells to the step's increment.
    pub fn advance(&self, device: &mut Device, state: &State, step: &Step) {
        self.euler(device, state, step);
        self.mark_band(device);
        self.run_stages(device, state, step.length, self.interface.repair(step.speed, step.interface_speed));
    }

    /// Sets it to the increment of one Euler step.
    pub fn euler(&self, device: &mut Device, state: &State, step: &Step) {
        let Interface { mobility, thickness, preserve_volume, .. } = self.interface;
        let CutCells { launch, aperture, volume, open, grid, .. } = self.cells;
        let State { profile, phase, change, potential, velocity, old_velocity, .. } = *state;
        let ([drift, flux, _], repair) = (self.scratch, self.interface.repair(step.speed, step.interface_speed));
        let bulk_repair = repair.min(BULK_REPAIR_NUMBER / (grid.dim as f64 * step.length));
        let (predicted, reach, ratio) = (self.band.predicted, NEARNESS_REACH, step.ratio);

        self.extrapolate(device, state, ratio);
        self.spread_nearness(device, state, predicted);
        if self.interface.is_thin {
            let (phase, width) = (profile, self.interface.width());
            device.run(
                launch.band(self.band.tiles),
                thin::Flux {
                    phase,
                    predicted,
                    aperture,
                    velocity,
                    old_velocity,
                    drift,
                    flux,
                    ratio,
                    mobility,
                    width,
                    reach,
                    repair,
                    bulk_repair,
                },
            );
        } else {
            let preserve_volume = preserve_volume.into();
            device.run(launch, Carrier { velocity, old_velocity, aperture, flow: drift, ratio });
            device.run(
                launch,
                Flux {
                    phase,
                    predicted,
                    potential,
                    aperture,
                    drift,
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
        self.walls.openings.admit(device, state, step, flux, drift);
        device.run(launch, Increment { flux, volume, change, step: step.length });
        self.walls.pool(device, open, change);
    }

    /// Turns the Euler increment in `change` into the step's increment, within the band.
    fn run_stages(&self, device: &mut Device, state: &State, step: f64, repair: f64) {
        let CutCells { launch, aperture, volume, grid, .. } = self.cells;
        let (State { phase, change: euler, .. }, [drift, stages, _]) = (*state, self.scratch);
        // φ is spent once the flux is known, and is found anew after the step.
        let potential_change = state.potential;
        let (Band { tiles: band, predicted }, bulk, gradient) =
            (self.band, self.interface.bulk(), self.interface.gradient());
        let count = legendre::stages_for(step * spectral_radius(&self.interface, grid.dim, repair));
        let (stages, lattice) = (stages.part(0..2 * grid.len), self.interface.lattice());
        let stage = [0, 1].map(|n| self.cells.component(stages, n));

        device.run(
            launch.band(band),
            Seed { euler, volume, band, last: stage[0], older: stage[1], weight: legendre::weights(1, count).slope },
        );
        self.walls.fetch_phase(device, phase);
        for j in 2..=count {
            let (w, last, is_final) = (legendre::weights(j, count), j % 2, j == count);
            self.walls.turn(device, legendre::time(j - 1, count));
            self.walls.apply_contact_angle(
                device,
                Some(self.band),
                phase,
                stage[last],
                step * legendre::time(j - 1, count),
            );
            let change = stage[last];
            if self.interface.is_thin {
                device.run(
                    launch.tiles(band),
                    thin::PotentialChange { phase, change, potential: potential_change, gradient, lattice },
                );
            } else {
                device.run(
                    launch.tiles(band),
                    PotentialChange { phase, change, potential: potential_change, bulk, gradient },
                );
            }
            self.walls.fill_linked_in(device, band, potential_change);
            self.cells.exchange_periodic(device, potential_change);
            device.run(
                launch.tiles(band),
                Stage {
                    stages,
                    euler,
                    potential: potential_change,
                    drift,
                    predicted,
                    aperture,
                    volume,
                    last_weight: w.last,
                    older_weight: w.older,
                    euler_weight: w.slope + w.start,
                    flux_weight: w.slope * step,
                    repair,
                    mobility: self.interface.mobility,
                    degeneracy: self.interface.preserve_volume.into(),
                    last,
                    is_final: is_final.into(),
                },
            );
            self.walls.pool(device, band, if is_final { euler } else { stage[1 - last] });
        }
    }
}
