//! The wall laws on the device: linked cells, the contact angle, contact-line friction and slip.

use std::mem::take;

use super::centroids::Centroids;
use super::list::List;
use super::openings::Openings;
use crate::backend::kernels::measure::{Wetting, WettingResults};
use crate::backend::kernels::walls::{CloseBand, Contact, Remember, Shift};
use crate::backend::{Device, Field, Load, MOST_MIXED, Route};
use crate::geometry::fronts;
use crate::geometry::{Geometry, Stencils, WallPoint};
use crate::grid::Site;
use crate::scheme::band::Band;
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::Physics;
use crate::scheme::state::State;
use crate::{Error, Result};

/// The slip that Young's stress drives is explicit, so it may cover at most this many cells in a step.
const SLIP_COURANT: f64 = 0.3;

/// Far shorter than a step, but long enough for a friction near zero to let the angle settle.
const MOMENT: f64 = 1e-3;

/// The ghost law of a thin interface misses cos θ by about this over sin²θ, which would push a drop along its wall. So a
/// ghost stays as it is within that play.
const PLAY: f64 = 1e-3;
/// In cells. For a larger drop the error, and so the play, falls in proportion.
const PLAYING_SIZE: f64 = 32.0;

/// A ghost of a thin interface whose C is larger in size hardly moves in a step, and so waits for its end.
const STILL: f64 = 0.98;

const POINTS_AT_ONCE: usize = 1 << 14;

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
    /// Fetches the marks of the tiles that `pools` and `links` read.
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
    /// Empties the geometry's longest lists as it goes, so that none is held twice for long.
    pub fn new(device: &mut Device, cells: &CutCells, geometry: &mut Geometry, physics: &Physics) -> Result<Self> {
        let (units, faces) = (physics.units, Vec::from_iter((0..cells.grid.dim).map(Site::Face)));
        let scaled = |point: &WallPoint| WallPoint { friction: point.friction / units.viscosity(), ..*point }.numbers();
        let probing = |device: &mut Device, stencils: &Stencils<WallPoint>| {
            let list = List::new(device, cells, stencils, &[])?;
            let data = device.zeros(WallPoint::NUMBERS * stencils.data.len())?;
            for (n, points) in stencils.data.chunks(POINTS_AT_ONCE).enumerate() {
                let numbers: Vec<f64> = points.iter().flat_map(scaled).collect();
                device.write(data.part(n * POINTS_AT_ONCE * WallPoint::NUMBERS..data.len), &numbers);
            }
            Ok::<_, Error>(List { data, ..list })
        };
        let moving =
            |device: &mut Device, stencils: &Stencils<f64>| List::in_units(device, cells, stencils, units.speed);
        let centroids = Centroids::new(device, cells, &take(&mut geometry.centroids))?;
        let lagged_slip = moving(device, &take(&mut geometry.slip.rest))?;
        let line = take(&mut geometry.slip.line);
        let slip = List::new(device, cells, &line, &vec![0.0; line.targets.len()])?.with_halo(device, &line, &faces)?;
        drop(line);
        let ghosts = take(&mut geometry.contact);
        let contact = probing(device, &ghosts)?.with_halo(device, &ghosts, &[Site::Centre])?;
        drop(ghosts);
        let Geometry { pools, links, motion, penalties, .. } = &*geometry;
        let (count, pools) = (motion.slopes.targets.len(), List::new(device, cells, pools, &[])?);
        let links = List::new(device, cells, links, &links.data)?;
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
            pooled_tiles: Route::past_seams(device, &cells.grid, pools.depth.max(links.depth), Load::Tiles)?,
            links,
            contact,
            turning: None,
            fronts: probing(device, &fronts(&geometry.openings, &geometry.cut, physics.is_thin()))?,
            openings: Openings::new(device, cells, &geometry.openings, physics)?,
            slip,
            lagged_slip,
            centroids,
            penalties: moving(device, penalties)?,
            memory: device.zeros(friction.map_or(0, |_| 3 * contact.launch.items))?,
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
        self.pools.pool(device, running, values, true);
    }

    pub fn close_band(&self, device: &mut Device, band: Field) {
        device.fetch(self.pooled_tiles, band);
        device.run(self.pools.launch, CloseBand { table: self.pools.table, band });
        device.fetch(self.pooled_tiles, band);
    }

    /// Brings the phase up to date where the contact angle reads it past a seam.
    pub fn fetch_phase(&self, device: &mut Device, phase: Field) {
        self.contact.fetch(device, phase);
    }

    /// Gives linked cells the value of their real cells. Leaves the halo.
    pub fn fill_linked(&self, device: &mut Device, values: Field) {
        self.links.combine(device, values);
    }

    /// The same within the band.
    pub fn fill_linked_in(&self, device: &mut Device, band: Field, values: Field) {
        self.links.pool(device, band, values, false);
    }

    /// Sets `change` at ghost cells so that `phase + change`, at this time into the step, meets the contact angle.
    /// With no time elapsed, the ghosts have no past. Fills its halo too. Needs [`Self::fetch_phase`]. A stage
    /// gives its band, and leaves the other ghosts as they are.
    pub(in crate::scheme) fn apply_contact_angle(
        &self,
        device: &mut Device,
        band: Option<Band>,
        phase: Field,
        change: Field,
        elapsed: f64,
    ) {
        let Band { tiles: running, predicted } = band.unwrap_or(Band { tiles: self.cells.open, predicted: phase });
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
                    predicted,
                    still: band.map_or(0.0, |_| if self.physics.is_thin() { STILL } else { MOST_MIXED }),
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
        apply(device, self.contact.filling(), self.memory);
        match self.contact.halo {
            0 => self.cells.exchange_scalar(device, change),
            _ => self.cells.cross_seams(device, change),
        }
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
        self.slip.filling().combine(device, velocity);
        match self.slip.halo {
            0 => self.cells.exchange_vector(device, velocity),
            _ => self.cells.cross_vector_seams(device, velocity),
        }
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
