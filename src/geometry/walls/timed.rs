//! The constants of the wall lists that follow formulas in time, and how to work them out anew. All is in the user's units.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::contact::Turning;
use super::wall::{Wall, Walls};
use crate::Result;
use crate::case::{Case, Formula, Owner};
use crate::geometry::cells::ends::face_name;
use crate::geometry::stencils::Stencils;
use crate::parallel::Communicator;

/// A formula in space and time is watched at this many places, and where each of its parts in space is extreme.
const WATCHED_PLACES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Along an axis.
    Speed(usize),
    /// On an end of an axis.
    Pressure(usize),
    Angle,
}

/// A formula in time. Every slab has the same ones.
#[derive(Clone)]
pub(crate) struct Signal {
    pub formula: Formula,
    pub role: Role,
    /// For messages.
    pub name: String,
    /// Those that stand for all where it is read. There are none if it is read nowhere.
    pub places: Vec<[f64; 3]>,
    /// Its one reading, if it is the same everywhere.
    shared: Option<usize>,
}

/// A donor of the sums below is twice the number of a reading, plus one of these for the end of the step that it is at.
pub(crate) const OLD: usize = 0;
pub(crate) const NEW: usize = 1;

#[derive(Default, Clone)]
pub(crate) struct Timed {
    pub signals: Vec<Signal>,
    /// The number of a signal, and a position.
    pub readings: Vec<(usize, [f64; 3])>,
    /// The targets are items of `Slip::rest`, of `Motion::velocities`, and of two lists of `Openings`.
    pub slip: Stencils<f64>,
    pub wall_velocities: Stencils<f64>,
    pub tangents: Stencils<f64>,
    pub pressures: Stencils<f64>,
    /// The targets are pressure faces, and the sums how much harder the step pushes them along their axis.
    pub rises: Stencils<f64>,
    pub ghosts: Vec<Turning>,
}

/// Donors with their weights, and a constant.
#[derive(Default)]
pub(crate) struct Sum(Vec<(usize, f64)>, f64);

impl Sum {
    pub fn plus(self, constant: f64) -> Self {
        Self(self.0, self.1 + constant)
    }

    /// Unless it never changes.
    pub fn push(self, list: &mut Stencils<f64>, target: usize) {
        if !self.0.is_empty() {
            list.push(target, self.0, self.1);
        }
    }
}

impl Timed {
    /// With the signals of the surfaces.
    pub fn new(case: &Case) -> Self {
        let mut this = Self::default();
        for (owner, surface) in case.surfaces() {
            let name = |key: &str| match owner {
                Owner::Solid(n) => format!("`{key}` of solid {}", n + 1),
                Owner::Wall { axis, side } => format!("`boundary.{}.{key}`", face_name(axis, side)),
            };
            this.declare(&surface.contact_angle, Role::Angle, || name("contact_angle"));
            (0..3).for_each(|a| this.declare(&surface.velocity[a], Role::Speed(a), || name("velocity")));
        }
        this
    }

    fn find(&self, formula: &Formula, role: Role) -> Option<usize> {
        self.signals.iter().position(|signal| signal.role == role && signal.formula.text() == formula.text())
    }

    /// Every slab must do so alike, before it reads the formula.
    pub fn declare(&mut self, formula: &Formula, role: Role, name: impl FnOnce() -> String) {
        if formula.is_timed() && self.find(formula, role).is_none() {
            self.signals.push(Signal {
                formula: formula.clone(),
                role,
                name: name(),
                places: Vec::new(),
                shared: None,
            });
        }
    }

    /// The number of a reading of a formula in time.
    pub fn read(&mut self, formula: &Formula, role: Role, position: [f64; 3]) -> usize {
        let n = self.find(formula, role).expect("the signal is declared");
        self.signals[n].shared.unwrap_or_else(|| {
            self.signals[n].shared = formula.is_uniform().then_some(self.readings.len());
            self.readings.push((n, position));
            self.readings.len() - 1
        })
    }

    /// Adds any formula to a sum, with these weights at the [`OLD`] and the [`NEW`] time.
    pub fn add(&mut self, sum: &mut Sum, formula: &Formula, role: Role, position: [f64; 3], weights: [f64; 2]) {
        if !formula.is_timed() {
            sum.1 += (weights[OLD] + weights[NEW]) * formula.at(position);
        } else if weights != [0.0; 2] {
            let reading = self.read(formula, role, position);
            sum.0.extend([OLD, NEW].map(|end| (2 * reading + end, weights[end])).iter().filter(|it| it.1 != 0.0));
        }
    }

    /// A wall's sliding velocity, with these weights of its components at each of those times.
    pub fn sliding(&mut self, walls: &Walls, wall: &Wall, weights: [[f64; 3]; 2]) -> Sum {
        let (mut sum, weights) = (Sum::default(), weights.map(|weights| wall.along(weights)));
        for (a, formula) in wall.surface.velocity.iter().enumerate() {
            self.add(&mut sum, formula, Role::Speed(a), walls.position(wall), weights.map(|weights| weights[a]));
        }
        sum
    }

    /// Once all is read: picks the signals' places, and gives the largest speed that they impose in the run.
    pub fn finish(&mut self, case: &Case, comm: &mut Communicator) -> Result<f64> {
        let mut peaks = [0.0; 3];
        for (n, signal) in self.signals.iter_mut().enumerate() {
            let own = self.readings.iter().filter(|it| it.0 == n).map(|it| it.1);
            signal.places = watched_places(case, &signal.formula, own.collect(), comm)?;
            if let (Role::Speed(a), false) = (signal.role, signal.places.is_empty()) {
                peaks[a] = signal.formula.peak(&signal.places, case.domain.span).abs().max(peaks[a]);
            }
        }
        Ok(peaks.into_iter().fold(0.0, f64::hypot))
    }
}

/// A few of all slabs' places, which are the same however the box is cut.
pub(super) fn watched_places(
    case: &Case,
    formula: &Formula,
    own: Vec<[f64; 3]>,
    comm: &mut Communicator,
) -> Result<Vec<[f64; 3]>> {
    let lot = |place: &[f64; 3]| {
        let mut hasher = DefaultHasher::new();
        // Slabs may round a position differently.
        place.map(|x| (x / case.domain.spacing() * 1021.0 + 0.37).floor() as i64).hash(&mut hasher);
        hasher.finish()
    };
    let pick = |mut places: Vec<[f64; 3]>| {
        places.sort_by_cached_key(lot);
        places.dedup_by_key(|place| lot(place));
        let mut picked = places[..places.len().min(WATCHED_PLACES)].to_vec();
        for (part, sign) in formula.parts_in_space().iter().flat_map(|part| [(part, 1.0), (part, -1.0)]) {
            let heights = places.iter().map(|&place| ((sign * part.at(place)) as f32, place));
            let extreme = heights.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|it| it.1);
            picked.extend(extreme.filter(|place| !picked.contains(place)));
        }
        picked
    };
    Ok(pick(comm.all_gather(pick(own))?.concat()))
}
