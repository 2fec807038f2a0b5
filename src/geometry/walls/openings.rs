//! The lists that carry inlets and pressure faces.

use super::slip::Slip;
use crate::case::{Case, Face, Flow, Formula, Opening, Phase};
use crate::geometry::cells::cut::Cut;
use crate::geometry::cells::ends::{beside, face_name, open_ends};
use crate::geometry::stencils::Stencils;
use crate::grid::{Coordinates, Grid, Site, moved};
use crate::parallel::Communicator;
use crate::{Error, Result};

/// An open face leads into narrow pores if this share of it is beside bare ghosts.
const NARROW_SHARE: f64 = 0.1;

/// One open face of the box.
pub(crate) struct Port {
    pub axis: usize,
    pub side: usize,
    /// C of the fluid that enters.
    pub entering: f64,
    /// Whether the case drives the flow in through it.
    pub is_source: bool,
    /// Whether no other fluid crosses it.
    pub is_plate: bool,
    /// Whether what enters starts from rest, at the given pressure. A jet that is given its speed for nothing can feed
    /// on itself, as it does through the narrow openings of a rock.
    pub is_reservoir: bool,
    /// Whether it draws its fluid in by wetting.
    pub is_seeded: bool,
    /// The mean given pressure, in the user's units; `None` on an inlet.
    pub pressure: Option<f64>,
    /// In cells, over all slabs.
    pub area: f64,
    /// The cells behind its open parts.
    pub cells: Stencils<()>,
}

/// All are empty in a box with no open face. Constants are in the user's units.
#[derive(Default)]
pub(crate) struct Openings {
    pub ports: Vec<Port>,
    /// What the solver counts pressures from, so that an atmosphere costs it no digits.
    pub pressure_level: f64,
    /// The halo of the pressure.
    pub pressures: Stencils<f64>,
    /// The halo of the velocity along an inlet.
    pub tangents: Stencils<f64>,
    /// For each scalar, the halo where a value is given to it.
    pub scalars: Vec<Stencils<f64>>,
    /// The entries of the open faces.
    pub inlet_faces: Vec<usize>,
    pub outlet_faces: Vec<usize>,
}

/// One open end, while its lists are made.
struct Mouth<'a> {
    case: &'a Case,
    cut: &'a Cut,
    axis: usize,
    side: usize,
    opening: &'a Opening,
    /// In cells, over all slabs.
    area: f64,
}

impl Mouth<'_> {
    fn cells(&self) -> impl Iterator<Item = (Coordinates, usize)> {
        beside(self.cut, self.axis, self.side)
    }

    fn outwards(&self) -> isize {
        2 * self.side as isize - 1
    }

    /// The entries of a place beside the end, and of its image in the halo.
    fn pair(&self, site: Site, at: Coordinates) -> [usize; 2] {
        [at, moved(at, self.axis, self.outwards())].map(|at| self.cut.grid.entry(site, at))
    }

    /// A formula on the end, beside this place.
    fn evaluate(&self, formula: &Formula, site: Site, at: Coordinates) -> Result<f64> {
        let mut point = site.position(at);
        point[self.axis] = (self.side * self.cut.grid.cells[self.axis]) as f64;
        let position = self.case.domain.position(self.cut.grid.placed(point));
        Some(formula.at(position)).filter(|value| value.is_finite()).ok_or_else(|| {
            let (name, place) = (face_name(self.axis, self.side), &position[..self.cut.grid.dim]);
            Error::Input(format!("a formula of `boundary.{name}` is not finite at {place:?}"))
        })
    }

    fn mean(&self, formula: &Formula, comm: &mut Communicator) -> Result<f64> {
        let weighted = |(at, face): (_, usize)| {
            Ok(self.evaluate(formula, Site::Centre, at)? * f64::from(self.cut.aperture[face].abs()))
        };
        formula
            .constant()
            .map_or_else(|| Ok(comm.sum(self.cells().map(weighted).sum::<Result<f64>>()?)? / self.area.max(1e-9)), Ok)
    }

    /// An inlet's velocity. A flow rate is spread evenly over the open area.
    fn velocity(&self) -> Option<[Formula; 3]> {
        match &self.opening.flow {
            Flow::Pressure(_) => None,
            Flow::Velocity(velocity) => Some(velocity.clone()),
            Flow::Rate(rate) => {
                let speed = rate / (self.area * self.case.domain.spacing().powi(self.cut.grid.dim as i32 - 1));
                Some(std::array::from_fn(|a| {
                    Formula::number(if a == self.axis { -speed * self.outwards() as f64 } else { 0.0 })
                }))
            }
        }
    }

    fn port(&self, drags: &[f32], comm: &mut Communicator) -> Result<Port> {
        let narrow = self.cells().filter(|&(_, face)| drags.get(face).is_some_and(|&drag| drag > 0.0)).count();
        let is_narrow = comm.sum(narrow as f64)? > NARROW_SHARE * self.area;
        let mut cells = Stencils::default();
        self.cells().for_each(|(at, _)| cells.push(self.cut.grid.index(at), [], ()));
        let outflow = self.velocity().map(|velocity| self.mean(&velocity[self.axis], comm)).transpose()?;
        Ok(Port {
            axis: self.axis,
            side: self.side,
            entering: if self.opening.fluid == Phase::Liquid { 1.0 } else { -1.0 },
            is_source: outflow.is_some_and(|speed| speed * (self.outwards() as f64) < 0.0),
            pressure: if let Flow::Pressure(value) = &self.opening.flow { Some(self.mean(value, comm)?) } else { None },
            is_plate: self.opening.is_plate,
            is_reservoir: outflow.is_none() && (self.opening.is_plate || is_narrow),
            is_seeded: false,
            area: self.area,
            cells,
        })
    }
}

impl Openings {
    /// Also gives `slip` the faces of inlets.
    pub(crate) fn new(case: &Case, cut: &Cut, drags: &[f32], slip: &mut Slip, comm: &mut Communicator) -> Result<Self> {
        let mut mouths = Vec::new();
        for (axis, side) in open_ends(&cut.slab.whole) {
            if let Face::Open(opening) = &case.boundary[axis][side] {
                let area =
                    comm.sum(beside(cut, axis, side).map(|(_, face)| f64::from(cut.aperture[face].abs())).sum())?;
                mouths.push(Mouth { case, cut, axis, side, opening, area });
            }
        }
        let mut ports = mouths.iter().map(|mouth| mouth.port(drags, comm)).collect::<Result<Vec<_>>>()?;
        let lowest = ports.iter().filter_map(|port| port.pressure).reduce(f64::min).unwrap_or(0.0);
        let highest = ports.iter().filter_map(|port| port.pressure).fold(lowest, f64::max);
        if highest > lowest && !ports.iter().any(|port| port.is_source) {
            ports.iter_mut().for_each(|port| port.is_source = port.pressure == Some(highest));
        }
        let scalars = case.scalars.iter().map(|_| Stencils::default()).collect();
        let mut this = Self { pressure_level: lowest, scalars, ..Self::default() };
        for mouth in &mouths {
            this.add_halos(mouth)?;
            if let Some(velocity) = mouth.velocity() {
                this.add_inlet(mouth, &velocity, slip)?;
            }
        }
        Ok(Self { ports, ..this })
    }

    fn add_halos(&mut self, mouth: &Mouth) -> Result<()> {
        for (at, face) in mouth.cells() {
            let [cell, halo] = mouth.pair(Site::Centre, at);
            if let Flow::Pressure(value) = &mouth.opening.flow {
                self.pressures.push(
                    halo,
                    [(cell, -1.0)],
                    2.0 * (mouth.evaluate(value, Site::Centre, at)? - self.pressure_level),
                );
                self.outlet_faces.push(face);
            } else {
                self.pressures.push(halo, [(cell, 1.0)], 0.0);
                self.inlet_faces.push(face);
            }
            for (list, value) in self.scalars.iter_mut().zip(&mouth.opening.scalars) {
                if let Some(value) = value {
                    list.push(halo, [], mouth.evaluate(value, Site::Centre, at)?);
                }
            }
        }
        Ok(())
    }

    fn add_inlet(&mut self, mouth: &Mouth, velocity: &[Formula; 3], slip: &mut Slip) -> Result<()> {
        let Mouth { cut, axis, side, .. } = *mouth;
        for (at, face) in mouth.cells() {
            slip.prescribe(face, mouth.evaluate(&velocity[axis], Site::Centre, at)?);
        }
        for b in (0..cut.grid.dim).filter(|&b| b != axis) {
            let (site, last) = (Site::Face(b), cut.grid.cells[b] as isize - 1);
            let with_last = cut
                .grid
                .layer(axis, side)
                .flat_map(|at| std::iter::once(at).chain((at[b] == last).then(|| moved(at, b, 1))));
            for at in with_last.filter(|&at| cut.is_real(site, at) && cut.slab.owns(at)) {
                let ([inside, halo], given) = (mouth.pair(site, at), mouth.evaluate(&velocity[b], site, at)?);
                self.tangents.push(halo, [(inside, -1.0)], 2.0 * given);
                slip.wall_speed = slip.wall_speed.max(given.abs());
            }
        }
        Ok(())
    }

    /// The gradient that pressure faces on both ends of an axis set, negated, over a cell's side.
    pub fn pressure_drive(&self, grid: &Grid) -> [f64; 3] {
        let given =
            |axis: usize, side: usize| self.ports.iter().find(|port| (port.axis, port.side) == (axis, side))?.pressure;
        std::array::from_fn(|a| {
            given(a, 0).zip(given(a, 1)).map_or(0.0, |(low, high)| (low - high) / grid.cells[a] as f64)
        })
    }
}
