//! Inlets and pressure faces on the device, and what passes through them.

use arrayvec::ArrayVec;

use super::list::List;
use crate::Result;
use crate::backend::kernels::open::{Admit, Entrance, Press, Through, Valve};
use crate::backend::{Device, Field, Launch, PerFluid, Table};
use crate::geometry::{self, Stencils, face_name};
use crate::scheme::cut_cells::CutCells;
use crate::scheme::physics::{NEARNESS_REACH, Physics};
use crate::scheme::state::State;
use crate::scheme::step::{Outlets, Step};

/// An interface's tail is below rounding this many widths from it. What lies farther off is a trace, and may leave.
const TAIL_WIDTHS: f64 = 8.0;

/// A plate's face shuts as C beside it falls from the second of these to the first, times that of the fluid that passes.
/// The other fluid so stops about a cell and a half short of the plate.
const PLATE_RAMP: [f64; 2] = [0.5, 0.9];
const LEAST_OPENNESS: f64 = 1e-4;

/// An uploaded `geometry::Port`.
#[derive(Clone, Copy)]
pub(crate) struct Port {
    pub axis: usize,
    pub side: usize,
    pub entering: f64,
    /// The C that enters at each of its cells.
    phases: Field,
    /// Whether the flow is meant to enter here. Where the case drives it through no face, the first one is.
    pub is_upstream: bool,
    is_inlet: bool,
    is_reservoir: bool,
    /// On a porous plate: multiplies a vector on its faces by how open they are.
    plate: Option<List>,
    /// Whether it can count among the [`Outlets`], and whether backflow then brings back the fluid that has left.
    is_downstream: bool,
    may_return: bool,
    launch: Launch,
    table: Table,
}

/// What passes through a port, in cell units.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    pub port: Port,
    pub inflow: f64,
    pub liquid_inflow: f64,
    pub pressure: f64,
    /// Whether there is liquid on it; ambient.
    pub touched_by: [bool; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct Openings {
    cells: CutCells,
    ports: [Option<Port>; 6],
    /// Whether any port can count among the [`Outlets`].
    pub has_outlets: bool,
    /// Of them all, in cells.
    pub area: f64,
    /// As in `shaders/common/outflow.wgsl`.
    sharpness: f64,
    least_nearness: f64,
    invader: f64,
    densities: PerFluid,
    /// In the user's units.
    pub pressure_level: f64,
    /// Fills the halo of the pressure.
    pub pressures: List,
    /// The same for a change of the pressure.
    pub corrections: List,
    /// The rise of each pressure that changes in time, over the step.
    pub rises: Option<List>,
    /// Fills the halo of the velocity along inlets.
    pub tangents: List,
    /// Clears a vector on inlets.
    pub clear_inlets: List,
    /// Doubles a vector on pressure faces, which lie half a cell from the next centre.
    pub double_outlets: List,
}

/// A list that multiplies these entries by a factor.
pub(crate) fn scaling(device: &mut Device, cells: &CutCells, entries: &[usize], factor: f64) -> Result<List> {
    let mut stencils = Stencils::default();
    entries.iter().for_each(|&entry| stencils.push(entry, [(entry, factor)], 0.0));
    List::new(device, cells, &stencils, &stencils.data)
}

impl Port {
    pub fn name(&self) -> String {
        face_name(self.axis, self.side)
    }
}

impl Openings {
    pub fn new(
        device: &mut Device,
        cells: &CutCells,
        openings: &geometry::Openings,
        physics: &Physics,
    ) -> Result<Self> {
        let (units, thin) = (physics.units, physics.thin());
        let (mut ports, has_source) = ([None; 6], openings.ports.iter().any(|port| port.is_source));
        for (n, port) in openings.ports.iter().enumerate() {
            let face =
                |&cell: &u32| port.axis * cells.grid.len + cell as usize + port.side * cells.grid.stride[port.axis];
            let faces: Vec<usize> = port.cells.targets.iter().map(face).collect();
            ports[n] = Some(Port {
                plate: port.is_plate.then(|| scaling(device, cells, &faces, 1.0)).transpose()?,
                axis: port.axis,
                side: port.side,
                entering: port.entering,
                phases: device.upload(&port.cells.data.iter().map(|it| it.phase).collect::<Vec<_>>())?,
                is_upstream: if has_source { port.is_source } else { n == 0 },
                is_inlet: port.pressure.is_none(),
                is_reservoir: port.is_reservoir,
                is_downstream: has_source && !port.is_source,
                may_return: thin.is_some() && !port.is_seeded && !port.is_plate,
                launch: cells.launch.items(port.cells.targets.len()),
                table: device.stencils(port.cells.targets.len(), &port.cells.table())?,
            });
        }
        let enters = |c: f64| {
            f64::from(openings.ports.iter().any(|port| (port.is_source || port.is_seeded) && port.entering != -c))
        };
        let invader = enters(1.0) - enters(-1.0);
        let pressures = List::in_units(device, cells, &openings.pressures, units.pressure())?;
        Ok(Self {
            cells: *cells,
            ports,
            has_outlets: ports.iter().flatten().any(|port| port.is_downstream),
            area: openings.ports.iter().map(|port| port.area).sum(),
            sharpness: thin.map_or(0.0, |interface| interface.sharpness()),
            least_nearness: thin.map_or(0.0, |interface| (NEARNESS_REACH - TAIL_WIDTHS * interface.width()).max(1.0)),
            invader,
            densities: physics.densities(),
            pressure_level: openings.pressure_level,
            pressures,
            rises: None,
            corrections: List { data: device.zeros(pressures.data.len)?, ..pressures },
            tangents: List::in_units(device, cells, &openings.tangents, units.speed)?,
            clear_inlets: scaling(device, cells, &openings.inlet_faces, 0.0)?,
            double_outlets: scaling(device, cells, &openings.outlet_faces, 2.0)?,
        })
    }

    pub fn exist(&self) -> bool {
        self.ports[0].is_some()
    }

    /// Turns coefficients of the pressure equation that are made as for inner faces into those of open ones.
    pub fn adjust_conductance(&self, device: &mut Device, conductance: Field) {
        self.clear_inlets.combine(device, conductance);
        self.double_outlets.combine(device, conductance);
        self.throttle(device, conductance);
    }

    /// Makes what enters from a reservoir pay for its speed.
    pub fn charge_inflow(&self, device: &mut Device, step: &Step, velocity: Field, phase: Field, source: Field) {
        let (aperture, densities) = (self.cells.aperture, self.densities);
        // An eddy that leaves draws some flow back in, and would feed on it for nothing.
        let is_charged = |&(port, is_outlet): &(Port, bool)| port.is_reservoir || (is_outlet && !port.is_inlet);
        for (Port { launch, table, axis, side, .. }, _) in
            self.ports.into_iter().flatten().zip(step.outlets).filter(is_charged)
        {
            device.run(launch, Entrance { table, velocity, phase, aperture, source, densities, axis, side });
        }
    }

    /// Between the prediction and the projection. Earlier, viscosity would smear a push that lies on one layer of faces.
    pub fn press(&self, device: &mut Device, velocity: Field, conductance: Field, inertia: f64) {
        if let Some(List { launch, table, data: rises, .. }) = self.rises {
            let (aperture, weight) = (self.cells.aperture, inertia.recip());
            device.run(launch, Press { table, rises, conductance, aperture, velocity, weight });
        }
    }

    pub fn has_plates(&self) -> bool {
        self.ports.iter().flatten().any(|port| port.plate.is_some())
    }

    /// Shuts the faces of plates that `source` would push the wrong fluid through, and takes that push off them.
    pub fn set_plates(&self, device: &mut Device, phase: Field, source: Field) {
        for Port { plate, entering, axis, side, .. } in self.ports.into_iter().flatten() {
            let Some(List { launch, table, weights: openness, .. }) = plate else { continue };
            let ([shut, open], least) = (PLATE_RAMP, LEAST_OPENNESS);
            device.run(launch, Valve { table, phase, source, openness, entering, axis, side, shut, open, least });
        }
        self.throttle(device, source);
    }

    /// Multiplies a vector on the faces of plates by how open they are.
    pub fn throttle(&self, device: &mut Device, vector: Field) {
        self.ports.iter().flatten().filter_map(|port| port.plate).for_each(|plate| plate.combine(device, vector));
    }

    /// Sets the flux of C through the open faces, at mid-step.
    pub fn admit(&self, device: &mut Device, state: &State, step: &Step, flux: Field, drift: Field) {
        let (State { velocity, old_velocity, phase, .. }, aperture) = (*state, self.cells.aperture);
        for (Port { launch, table, phases: entering, axis, side, plate, may_return, .. }, is_outlet) in
            self.ports.into_iter().flatten().zip(step.outlets)
        {
            device.run(
                launch,
                Admit {
                    table,
                    velocity,
                    old_velocity,
                    aperture,
                    phase,
                    flux,
                    drift,
                    ratio: step.ratio,
                    entering,
                    sharpness: self.sharpness,
                    least_nearness: self.least_nearness,
                    invader: self.invader,
                    returns: (may_return && is_outlet).into(),
                    is_plate: plate.is_some().into(),
                    axis,
                    side,
                },
            );
        }
    }

    pub fn passages(&self, device: &mut Device, state: &State, outlets: Outlets) -> Result<ArrayVec<Passage, 6>> {
        let (State { velocity, phase, pressure, .. }, CutCells { aperture, volume, .. }) = (*state, self.cells);
        let passage = |(
            port @ Port { launch, table, phases: entering, axis, side, is_inlet, plate, may_return, .. },
            is_outlet,
        ): (Port, bool)| {
            let sums = device.measure(
                launch,
                Through {
                    table,
                    velocity,
                    aperture,
                    volume,
                    phase,
                    pressure,
                    entering,
                    sharpness: self.sharpness,
                    least_nearness: self.least_nearness,
                    invader: self.invader,
                    returns: (may_return && is_outlet).into(),
                    is_plate: plate.is_some().into(),
                    axis,
                    side,
                    is_inlet: is_inlet.into(),
                },
            )?;
            Ok(Passage {
                port,
                inflow: sums.inflow,
                liquid_inflow: sums.liquid_inflow,
                pressure: sums.pressure / sums.area,
                touched_by: [sums.liquid > 0.0, sums.ambient > 0.0],
            })
        };
        self.ports.into_iter().flatten().zip(outlets).map(passage).collect()
    }

    pub fn outlets(&self, passages: &[Passage]) -> Outlets {
        let is_outlet = |passage: &Passage| passage.port.is_downstream && passage.inflow < 0.0;
        std::array::from_fn(|n| passages.get(n).is_some_and(is_outlet))
    }

    /// Whether the fluid that enters upstream has reached another open face. Where both fluids enter, the one that
    /// counts is that whose C is `invader`.
    pub fn has_broken_through(&self, passages: &[Passage], invader: f64) -> bool {
        let sources = self.ports.into_iter().flatten().filter(|port| port.is_upstream);
        let entering = |port: Port| if port.entering == 0.0 { invader } else { port.entering };
        let Some(entering) = sources.map(entering).max_by_key(|&entering| entering == invader) else { return false };
        let is_reached =
            |passage: &Passage| !passage.port.is_upstream && passage.touched_by[usize::from(entering < 0.0)];
        passages.iter().any(is_reached)
    }
}
