//! The Cahn-Hilliard equation by Adams-Bashforth 2, or by stabilised BDF2.

use crate::Result;
use crate::backend::kernels::paper::{Blend, Rate};
use crate::backend::{Device, Field};
use crate::case::Scheme;
use crate::linear::{Edge, Spectral, Transpose};
use crate::scheme::conservative::phase::Phase as Fluxes;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::potential::Potential;
use crate::scheme::state::{State, scratch};
use crate::scheme::step::Step;

pub(crate) struct Phase {
    potential: Potential,
    /// The last Euler increment in the explicit scheme, and the last whole one in the other.
    pub kept: Field,
    /// With `preserve_volume` or open faces.
    fluxes: Option<Fluxes>,
    /// In the semi-implicit scheme.
    spectral: Option<Spectral>,
}

impl Phase {
    pub fn new(
        device: &mut Device,
        potential: Potential,
        scheme: Scheme,
        transpose: Option<Transpose>,
    ) -> Result<Self> {
        let CutCells { grid, slab, .. } = potential.cells;
        let fluxes = || scratch(device, &grid, 0).and_then(|scratch| Fluxes::new(device, potential, scratch));
        let fluxes =
            (potential.interface.preserve_volume || potential.walls.openings.exist()).then(fluxes).transpose()?;
        let spectral = || Spectral::new(device, &slab, transpose, super::centred(&slab.whole, |_| Edge::Closed));
        let spectral = (scheme == Scheme::SemiImplicit).then(spectral).transpose()?;
        Ok(Self { potential, kept: device.zeros(grid.len)?, fluxes, spectral })
    }

    pub fn start(&self, device: &mut Device, state: &State) {
        self.potential.start(device, state);
        self.fluxes.iter().for_each(|fluxes| fluxes.start(device, state));
    }

    /// Follows the step of the velocity.
    pub fn advance(&self, device: &mut Device, state: &State, step: &Step) {
        let (launch, ratio) = (self.potential.cells.launch, step.ratio);
        let blend = |[change_to_change, kept_to_change]: [f64; 2], [change_to_kept, kept_to_kept]: [f64; 2]| Blend {
            volume: self.potential.cells.volume,
            change: state.change,
            kept: self.kept,
            change_to_change,
            kept_to_change,
            change_to_kept,
            kept_to_kept,
        };
        if let Some(spectral) = &self.spectral {
            // From the phase extrapolated to the new time, one solve takes up what is left of the BDF2 equation.
            let (interface, length) = (self.potential.interface, step.length);
            let stabiliser = interface.energy.greatest_curvature() * interface.diffusivity();
            device.run(launch, blend([0.0, ratio], [0.0, ratio]));
            self.potential.commit(device, state, length);
            self.euler(device, state, step);
            device.run(launch.everywhere(), blend([1.0, -1.0], [0.0, 1.0]));
            spectral.solve(
                device,
                state.change,
                [step.inertia(), stabiliser, interface.mobility * interface.gradient()].map(|factor| factor * length),
            );
            device.run(launch, blend([1.0, 0.0], [1.0, 1.0]));
        } else {
            self.euler(device, &State { velocity: state.old_velocity, ..*state }, step);
            device.run(launch, blend([1.0 + 0.5 * ratio, -0.5 * ratio * ratio], [1.0, 0.0]));
        }
        self.potential.finish(device, state, step.length);
    }

    fn euler(&self, device: &mut Device, state: &State, step: &Step) {
        if let Some(fluxes) = &self.fluxes {
            return fluxes.euler(device, state, &Step { ratio: 0.0, ..*step });
        }
        let Potential { cells: CutCells { launch, aperture, volume, open, .. }, walls, interface } = &self.potential;
        let State { phase, potential, velocity, change, .. } = *state;
        device.run(
            *launch,
            Rate {
                phase,
                potential,
                velocity,
                aperture: *aperture,
                volume: *volume,
                change,
                mobility: interface.mobility,
                step: step.length,
            },
        );
        walls.pool(device, *open, change);
    }
}
