//! The wall laws on the device: linked cells, the contact angle, contact-line friction and slip.

use super::centroids::Centroids;
use super::list::List;
use super::openings::Openings;
use crate::Result;
use crate::backend::kernels::measure::{Wetting, WettingResults};
use crate::backend::kernels::walls::{CloseBand, Contact, Remember, Shift};
use crate::backend::{Device, Field, Load, Route};
use crate::geometry::fronts;
use crate::geometry::{Geometry, Stencils, WallPoint};
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::state::State;

/// The slip that Young's stress drives is explicit, so it may cover at most this many cells in a step.
const SLIP_COURANT: f64 = 0.3;

/// Far shorter than a step, but long enough for a friction near zero to let the angle settle.
const MOMENT: f64 = 1e-3;

/// The ghost law of a thin interface misses cos θ by about this over sin²θ, which would push a drop along its wall. So a
/// ghost stays as it is within that play.
const PLAY: f64 = 1e-3;
/// In cells. For a larger drop the error, and so the play, falls in proportion.
const PLAYING_SIZE: f64 = 32.0;

/// The lists of `geometry::Motion`, and room for what the first two give.
#[derive(Clone, Copy)]
struct Friction {
    lists: [List; 3],
    slopes: Field,
    velocities: Field,
}

#[derive(Clone, Copy)]
pub(crate) struct Walls {
    cells: CutCells,
    physics: Physics,
    pools: List,
    /// Fetches the marks of the tiles that `pools` and `contact` read.
    pooled_tiles: Option<Route>,
    links: List,
    pub contact: List,
    /// Sets the numbers of its points that change in time to those of the step's end, and how much they have changed.
    pub turning: Option<(List, Field)>,
    fronts: List,
    pub openings: Openings,
    pub slip: List,
    pub lagged_slip: List,
    pub centroids: Centroids,
    penalties: List,
    friction: Option<Friction>,
    /// What each ghost cell keeps from step to step for its friction.
    memory: Field,
}

impl Walls {
    pub fn new(device: &mut Device, cells: &CutCells, geometry: &Geometry, physics: &Physics) -> Result<Self> {
        let Geometry { pools, links, contact, slip, motion, penalties, .. } = geometry;
        let units = physics.units;
        let scaled = |point: &WallPoint| WallPoint { friction: point.friction / units.viscosity(), ..*point }.numbers();
        let probing = |device: &mut Device, stencils: &Stencils<WallPoint>| {
            List::new(device, cells, stencils, &stencils.data.iter().flat_map(scaled).collect::<Vec<_>>())
        };
        let moving =
            |device: &mut Device, stencils: &Stencils<f64>| List::in_units(device, cells, stencils, units.speed);
        let (count, pools) = (motion.slopes.targets.len(), List::new(device, cells, pools, &[])?);
        let ghosts = probing(device, contact)?;
        let sliding: Vec<f64> = motion.stresses.data.iter().map(|speed| speed / units.speed).collect();
        let friction = match device.comm.sum(count as f64)? {
            0.0 => None,
            _ => Some(Friction {
                lists: [
                    moving(device, &motion.slopes)?,
                    moving(device, &motion.velocities)?,
                    List::over_list(device, cells, &motion.stresses, &sliding)?,
                ],
                slopes: device.zeros(count)?,
                velocities: device.zeros(count)?,
            }),
        };
        Ok(Self {
            cells: *cells,
            physics: *physics,
            pools,
            pooled_tiles: Route::past_seams(device, &cells.grid, pools.depth.max(ghosts.depth), Load::Tiles)?,
            links: List::new(device, cells, links, &links.data)?,
            contact: ghosts,
            turning: None,
            fronts: probing(device, &fronts(&geometry.openings, &geometry.cut, physics.is_thin()))?,
            openings: Openings::new(device, cells, &geometry.openings, physics)?,
            slip: List::new(device, cells, &slip.line, &vec![0.0; slip.line.targets.len()])?,
            lagged_slip: moving(device, &slip.rest)?,
            centroids: Centroids::new(device, cells, &geometry.centroids)?,
            penalties: moving(device, penalties)?,
            memory: device.zeros(friction.map_or(0, |_| 3 * contact.targets.len()))?,
            friction,
        })
    }

    /// `None` where no surface has friction or hysteresis.
    pub fn memory(&self) -> Option<Field> {
        self.friction.map(|_| self.memory)
    }

    /// The constants that hold the walls' velocity for the ghost faces, and for contact lines with friction.
    pub fn sliding_constants(&self) -> [Option<Field>; 2] {
        // With friction, `remember` adds Young's stress on the way to the slip law.
        let stressed = self.friction.filter(|_| self.physics.interface.is_some()).map(|it| it.lists[2]);
        [Some(stressed.unwrap_or(self.lagged_slip).data), self.friction.map(|it| it.lists[1].data)]
    }

    /// Brings the contact angles that change in time to this fraction of the step.
    pub fn turn(&self, device: &mut Device, fraction: f64) {
        let Some((list, shifts)) = self.turning else { return };
        list.combine(device, self.contact.data);
        if fraction < 1.0 {
            device
                .run(list.launch, Shift { table: list.table, shifts, values: self.contact.data, sign: fraction - 1.0 });
        }
    }

    /// ε and the model's λ. That of a thin interface's lattice is larger, to give the same tension.
    fn interface(&self) -> (f64, f64) {
        self.physics
            .interface
            .map_or((1.0, 0.0), |it| (it.thickness, it.tension * it.thickness / it.energy.tension_factor()))
    }

    /// Hands the net inflow of linked cells on to their real cells.
    pub fn pool(&self, device: &mut Device, running: Field, values: Field) {
        self.pools.pool(device, running, values);
    }

    pub fn close_band(&self, device: &mut Device, band: Field) {
        device.fetch(self.pooled_tiles, band);
        // A ghost's tile may hold no open face, as under a floor, but the ghost must follow its fluid through the stages.
        for List { launch, table, .. } in [self.pools, self.contact] {
            device.run(launch, CloseBand { table, band });
        }
        device.fetch(self.pooled_tiles, band);
    }

    /// Brings the phase up to date where the contact angle reads it past a seam.
    pub fn fetch_phase(&self, device: &mut Device, phase: Field) {
        self.contact.fetch(device, phase);
    }

    /// Gives linked cells the value of their real cells, and fills the halo.
    pub fn fill_linked(&self, device: &mut Device, values: Field) {
        self.links.combine(device, values);
        self.cells.exchange_scalar(device, values);
    }

    /// Sets `change` at ghost cells so that `phase + change`, at this time into the step, meets the contact angle.
    /// With no time elapsed, the ghosts have no past. Fills its halo too. Needs [`Self::fetch_phase`].
    pub fn apply_contact_angle(&self, device: &mut Device, running: Field, phase: Field, change: Field, elapsed: f64) {
        let ((thickness, gradient), is_straight) = (self.interface(), self.physics.published_walls.into());
        let Physics { liquid, ambient, size, .. } = self.physics;
        let (elapsed, play, lag) = match elapsed > 0.0 {
            true => {
                let lag = thickness * (liquid.viscosity - ambient.viscosity).abs() / (gradient * elapsed);
                (elapsed, PLAY * (PLAYING_SIZE / size).min(1.0), lag)
            }
            false => (MOMENT, 0.0, 0.0),
        };
        let apply = |device: &mut Device, List { launch, table, weights, data: points, .. }: List, memory: Field| {
            device.run(
                launch,
                Contact {
                    table,
                    weights,
                    points,
                    running,
                    phase,
                    memory,
                    change,
                    thickness,
                    gradient,
                    elapsed,
                    play,
                    lag,
                    is_straight,
                    is_thin: self.physics.is_thin().into(),
                },
            );
        };
        self.contact.fetch(device, change);
        apply(device, self.contact, self.memory);
        self.cells.exchange_scalar(device, change);
        apply(device, self.fronts, self.memory.part(0..1));
        if self.openings.exist() {
            self.cells.cross_seams(device, change);
        }
    }

    /// Ends a step of this length for contact-line friction, and hands Young's stress to the slip law.
    pub fn remember(&self, device: &mut Device, &State { phase, velocity, .. }: &State, elapsed: f64) {
        let Some(Friction { lists: [to_slopes, to_velocities, to_faces], slopes, velocities }) = self.friction else {
            return;
        };
        let (List { launch, table, weights, data: points, .. }, memory) = (self.contact, self.memory);
        let (thickness, gradient) = self.interface();
        let (viscosities, harmonic) = (self.physics.viscosities(), self.physics.harmonic_viscosity.into());
        let speed_limit = if elapsed > 0.0 { SLIP_COURANT / elapsed } else { 0.0 };
        self.fetch_phase(device, phase);
        to_slopes.sample(device, phase, slopes);
        to_velocities.sample(device, velocity, velocities);
        device.run(
            launch,
            Remember {
                table,
                weights,
                points,
                phase,
                velocities,
                slopes,
                memory,
                viscosities,
                thickness,
                gradient,
                elapsed,
                speed_limit,
                sharpness: self.physics.viscosity_sharpness(),
                harmonic,
                is_thin: self.physics.is_thin().into(),
            },
        );
        to_faces.sample(device, slopes, self.lagged_slip.data);
    }

    /// Takes the part of the slip law that lags from this velocity.
    pub fn lag_slip(&self, device: &mut Device, velocity: Field) {
        self.lagged_slip.sample(device, velocity, self.slip.data);
    }

    /// Sets the ghost faces, and fills the halo.
    pub fn apply_slip(&self, device: &mut Device, velocity: Field) {
        self.slip.combine(device, velocity);
        self.cells.exchange_vector(device, velocity);
        self.openings.tangents.combine(device, velocity);
    }

    /// Slows the faces that published walls cut.
    pub fn penalise(&self, device: &mut Device, velocity: Field) {
        self.penalties.combine(device, velocity);
    }

    pub fn wetting(&self, device: &mut Device, phase: Field) -> Result<WettingResults> {
        let List { launch, table, weights, data: points, .. } = self.contact;
        self.fetch_phase(device, phase);
        device.measure(
            launch,
            Wetting {
                table,
                weights,
                points,
                phase,
                thickness: self.interface().0,
                is_thin: self.physics.is_thin().into(),
            },
        )
    }
}
