//! The lists that carry inlets and pressure faces.

use super::slip::Slip;
use super::split::Split;
use super::timed::{Role, Sum, Timed, watched_places};
use crate::case::{Case, Face, Flow, Formula, Opening, Phase, marked};
use crate::geometry::cells::cut::Cut;
use crate::geometry::cells::ends::{beside, face_name, open_ends};
use crate::geometry::stencils::Stencils;
use crate::grid::{Coordinates, Grid, Site, moved};
use crate::parallel::Communicator;
use crate::{Error, Result};

/// An open face leads into narrow pores if this share of it is beside bare ghosts.
const NARROW_SHARE: f64 = 0.1;

/// In thicknesses. Where two fluids enter, the face turns from wetting one to wetting the other over this length, so that
/// their interface meets it square.
const TURNING_LENGTH: f64 = 12.0;

/// What enters through the face of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Entering {
    pub phase: f64,
    /// Of the angle at which an interface meets the face, if that is meant to let fluid in.
    pub cosine: f64,
}

/// One open face of the box.
pub(crate) struct Port {
    pub axis: usize,
    pub side: usize,
    /// C of the fluid that enters, or 0 if both do.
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
    /// The mean given pressure, in the user's units, when the faces differ most; `None` on an inlet.
    pub pressure: Option<f64>,
    /// In cells with their weights, over all slabs.
    pub area: f64,
    /// The cells behind its open parts.
    pub cells: Stencils<Entering>,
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
    /// Whether a pressure changes in time.
    is_timed: bool,
}

/// One open end, while its lists are made.
struct Mouth<'a> {
    case: &'a Case,
    cut: &'a Cut,
    axis: usize,
    side: usize,
    opening: &'a Opening,
    /// In cells with their weights, over all slabs.
    area: f64,
}

impl Mouth<'_> {
    /// The open area of one of [`Self::cells`].
    fn area_of(&self, (at, face): (Coordinates, usize)) -> f64 {
        let x = at[0] as f64 + if self.axis == 0 { self.side as f64 } else { 0.5 };
        self.cut.grid.weight(x) * f64::from(self.cut.aperture[face].abs())
    }

    fn cells(&self) -> impl Iterator<Item = (Coordinates, usize)> {
        beside(self.cut, self.axis, self.side)
    }

    fn name(&self, key: &str) -> String {
        format!("`boundary.{}.{key}`", face_name(self.axis, self.side))
    }

    fn outwards(&self) -> isize {
        2 * self.side as isize - 1
    }

    /// The entries of a place beside the end, and of its image in the halo.
    fn pair(&self, site: Site, at: Coordinates) -> [usize; 2] {
        [at, moved(at, self.axis, self.outwards())].map(|at| self.cut.grid.entry(site, at))
    }

    /// On the end, beside this place.
    fn position(&self, site: Site, at: Coordinates) -> [f64; 3] {
        let mut point = site.position(at);
        point[self.axis] = (self.side * self.cut.grid.cells[self.axis]) as f64;
        self.case.domain.position(self.cut.grid.placed(point))
    }

    /// A formula there, at the start.
    fn evaluate(&self, formula: &Formula, site: Site, at: Coordinates) -> Result<f64> {
        self.value(formula, self.position(site, at), self.case.domain.span[0])
    }

    fn value(&self, formula: &Formula, position: [f64; 3], time: f64) -> Result<f64> {
        Some(formula.when(position, time)).filter(|value| value.is_finite()).ok_or_else(|| {
            let (name, place) = (face_name(self.axis, self.side), &position[..self.cut.grid.dim]);
            Error::Input(format!("a formula of `boundary.{name}` is not finite at {place:?}"))
        })
    }

    fn mean(&self, formula: &Formula, time: f64, comm: &mut Communicator) -> Result<f64> {
        let weighted = |(at, face): (_, usize)| {
            Ok(self.value(formula, self.position(Site::Centre, at), time)? * self.area_of((at, face)))
        };
        formula
            .constant()
            .map_or_else(|| Ok(comm.sum(self.cells().map(weighted).sum::<Result<f64>>()?)? / self.area.max(1e-9)), Ok)
    }

    /// When a formula is lowest on the end, and when highest.
    fn moments(&self, formula: &Formula, comm: &mut Communicator) -> Result<[f64; 2]> {
        let span = self.case.domain.span;
        if !formula.is_timed() {
            return Ok([span[0]; 2]);
        }
        let own = self.cells().map(|(at, _)| self.position(Site::Centre, at)).collect();
        let places = watched_places(self.case, formula, own, comm)?;
        Ok(if places.is_empty() { [span[0]; 2] } else { formula.extremes(&places, span).map(|found| found.time) })
    }

    fn pressure(&self) -> Option<&Formula> {
        if let Flow::Pressure(value) = &self.opening.flow { Some(value) } else { None }
    }

    fn split(&self) -> Option<Split<'_>> {
        let formula = self.opening.split.as_ref().filter(|_| self.case.two_phase.is_some())?;
        Some(Split { formula, domain: &self.case.domain, axis: self.axis })
    }

    /// Those over which a cell's inflow is averaged: the fluids may have different speeds on either side of their line.
    fn points(&self, at: Coordinates) -> Vec<[f64; 3]> {
        let middle = self.position(Site::Centre, at);
        self.split().map_or(vec![middle], |split| split.points(middle, 1.0))
    }

    /// Each fluid gets its exact share of a cell's flow. The tails of a profile would carry one at the other's speed.
    fn entering(&self, at: Coordinates, speed: impl Fn([f64; 3]) -> f64) -> Entering {
        let whole = if self.opening.fluid == Phase::Liquid { 1.0 } else { -1.0 };
        let Some((split, two_phase)) = self.split().zip(self.case.two_phase.as_ref()) else {
            return Entering { phase: whole, cosine: whole };
        };
        let side = TURNING_LENGTH * two_phase.thickness / self.case.spacing();
        let around = split.points(self.position(Site::Centre, at), side);
        Entering {
            phase: split.mean(&self.points(at), |point| self.cut.grid.weight(point[0]) * speed(point)),
            cosine: split.mean(&around, |_| 1.0),
        }
    }

    /// An inlet's velocity. A flow rate is spread evenly over the open area.
    fn velocity(&self) -> Option<[Formula; 3]> {
        match &self.opening.flow {
            Flow::Pressure(_) => None,
            Flow::Velocity(velocity) => Some(velocity.clone()),
            Flow::Rate(rate) => {
                let spacing = self.case.domain.spacing();
                let area = self.area * self.cut.grid.unit_volume(spacing) / spacing;
                let speed = rate.over(-area * self.outwards() as f64);
                Some(std::array::from_fn(|a| if a == self.axis { speed.clone() } else { Formula::number(0.0) }))
            }
        }
    }

    /// `moment` is the time of its pressure.
    fn port(&self, drags: &[f32], moment: f64, comm: &mut Communicator) -> Result<Port> {
        let narrow = self.cells().filter(|&(_, face)| drags.get(face).is_some_and(|&drag| drag > 0.0));
        let is_narrow =
            comm.sum(narrow.map(|(at, _)| self.cut.grid.weight(at[0] as f64 + 0.5)).sum())? > NARROW_SHARE * self.area;
        let mut cells = Stencils::default();
        // An inlet is judged when it blows in hardest.
        let normal = self.velocity().map(|velocity| velocity[self.axis].clone());
        let normal =
            normal.map(|it| self.moments(&it, comm).map(|moments| (it, moments[1 - self.side]))).transpose()?;
        let speed = |point| normal.as_ref().map_or(1.0, |(formula, time)| formula.when(point, *time));
        self.cells().for_each(|(at, _)| cells.push(self.cut.grid.index(at), [], self.entering(at, speed)));
        let outflow = normal.as_ref().map(|(formula, time)| self.mean(formula, *time, comm)).transpose()?;
        let mut entering = if self.opening.fluid == Phase::Liquid { 1.0 } else { -1.0 };
        if self.split().is_some() {
            let mut lacks = |c: f64| comm.max(cells.data.iter().any(|it| it.phase != -c).into()).map(|most| 1.0 - most);
            entering = lacks(-1.0)? - lacks(1.0)?;
        }
        Ok(Port {
            axis: self.axis,
            side: self.side,
            entering,
            is_source: outflow.is_some_and(|speed| speed * (self.outwards() as f64) < 0.0),
            pressure: self.pressure().map(|value| self.mean(value, moment, comm)).transpose()?,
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
    pub(crate) fn new(
        case: &Case,
        cut: &Cut,
        drags: &[f32],
        slip: &mut Slip,
        timed: &mut Timed,
        comm: &mut Communicator,
    ) -> Result<Self> {
        let mut mouths = Vec::new();
        for (axis, side) in open_ends(&cut.slab.whole) {
            if let Face::Open(opening) = &case.boundary[axis][side] {
                let mouth = Mouth { case, cut, axis, side, opening, area: 0.0 };
                let area = comm.sum(mouth.cells().map(|cell| mouth.area_of(cell)).sum())?;
                mouths.push(Mouth { area, ..mouth });
            }
        }
        let (moment, pressure_level) = hardest_push(&mouths, case.domain.span[0], comm)?;
        let mut ports = mouths.iter().map(|mouth| mouth.port(drags, moment, comm)).collect::<Result<Vec<_>>>()?;
        let lowest = ports.iter().filter_map(|port| port.pressure).reduce(f64::min).unwrap_or(0.0);
        let highest = ports.iter().filter_map(|port| port.pressure).fold(lowest, f64::max);
        if highest > lowest && !ports.iter().any(|port| port.is_source) {
            ports.iter_mut().for_each(|port| port.is_source = port.pressure == Some(highest));
        }
        let scalars = case.scalars.iter().map(|_| Stencils::default()).collect();
        let is_timed = mouths.iter().filter_map(Mouth::pressure).any(Formula::is_timed);
        let mut this = Self { pressure_level, scalars, is_timed, ..Self::default() };
        for mouth in &mouths {
            this.add_halos(mouth, timed)?;
            if let Some(velocity) = mouth.velocity() {
                this.add_inlet(mouth, &velocity, slip, timed)?;
            }
        }
        Ok(Self { ports, ..this })
    }

    fn add_halos(&mut self, mouth: &Mouth, timed: &mut Timed) -> Result<()> {
        let role = Role::Pressure(mouth.axis);
        mouth.pressure().into_iter().for_each(|value| timed.declare(value, role, || mouth.name("value")));
        for (at, face) in mouth.cells() {
            let [cell, halo] = mouth.pair(Site::Centre, at);
            if let Some(value) = mouth.pressure() {
                let ([mut given, mut rise], outwards) = (<[Sum; 2]>::default(), mouth.outwards() as f64);
                timed.add(&mut given, value, role, mouth.position(Site::Centre, at), [0.0, 2.0]);
                timed.add(&mut rise, value, role, mouth.position(Site::Centre, at), [outwards, -outwards]);
                given.plus(-2.0 * self.pressure_level).push(&mut timed.pressures, self.pressures.targets.len());
                rise.push(&mut timed.rises, face);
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

    fn add_inlet(&mut self, mouth: &Mouth, velocity: &[Formula; 3], slip: &mut Slip, timed: &mut Timed) -> Result<()> {
        let Mouth { cut, axis, side, .. } = *mouth;
        let key = if matches!(mouth.opening.flow, Flow::Rate(_)) { "flow_rate" } else { "velocity" };
        (0..3).for_each(|a| timed.declare(&velocity[a], Role::Speed(a), || mouth.name(key)));
        for (at, face) in mouth.cells() {
            let (points, mut sum, mut first) = (mouth.points(at), Sum::default(), 0.0);
            let total: f64 = points.iter().map(|point| cut.grid.weight(point[0])).sum();
            for point in points {
                let weight = cut.grid.weight(point[0]) / total;
                timed.add(&mut sum, &velocity[axis], Role::Speed(axis), point, [0.0, weight]);
                first += weight * mouth.value(&velocity[axis], point, mouth.case.domain.span[0])?;
            }
            sum.push(&mut timed.slip, slip.rest.targets.len());
            slip.prescribe(face, first);
        }
        for b in (0..cut.grid.dim).filter(|&b| b != axis) {
            let (site, last) = (Site::Face(b), cut.grid.cells[b] as isize - 1);
            let with_last = cut
                .grid
                .layer(axis, side)
                .flat_map(|at| std::iter::once(at).chain((at[b] == last).then(|| moved(at, b, 1))));
            for at in with_last.filter(|&at| cut.is_real(site, at) && cut.slab.owns(at)) {
                let ([inside, halo], given) = (mouth.pair(site, at), mouth.evaluate(&velocity[b], site, at)?);
                let mut sum = Sum::default();
                timed.add(&mut sum, &velocity[b], Role::Speed(b), mouth.position(site, at), [0.0, 2.0]);
                sum.push(&mut timed.tangents, self.tangents.targets.len());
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
        .map(|drive| if self.is_timed { marked(drive) } else { drive })
    }
}

/// The time at which the pressure faces differ most, among the start and the extremes of each. With it, the lowest of
/// their pressures at the start.
fn hardest_push(mouths: &[Mouth], start: f64, comm: &mut Communicator) -> Result<(f64, f64)> {
    let faces = || mouths.iter().filter_map(|mouth| Some((mouth, mouth.pressure()?)));
    let mut moments = vec![start];
    for (mouth, value) in faces().filter(|(_, value)| value.is_timed()) {
        moments.extend(mouth.moments(value, comm)?.into_iter().rev());
    }
    let (mut hardest, mut level) = ((start, 0.0), None);
    for time in moments {
        let means = faces().map(|(mouth, value)| mouth.mean(value, time, comm)).collect::<Result<Vec<_>>>()?;
        let [lowest, highest] = [f64::min, f64::max].map(|pick| means.iter().copied().reduce(pick).unwrap_or(0.0));
        level.get_or_insert(lowest);
        // Of a swing both ways, rounding must not pick the side.
        if highest - lowest > 1.001 * hardest.1 {
            hardest = (time, highest - lowest);
        }
    }
    Ok((hardest.0, level.unwrap_or(0.0)))
}
