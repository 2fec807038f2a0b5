//! What the formulas in time are about to do, for the clock. Times are in the user's units.
//!
//! Every answer follows from the case and the times asked about, so a resumed run gets the same ones.

use super::physics::{Forces, Units};
use crate::case::{Domain, Formula, marked};
use crate::geometry::{Role, Signal};

/// A formula is calm while it stays within this fraction of its range over the run.
const CALM: f64 = 1.0 / 16.0;
/// It has leapt if it has covered this one.
const LEAP: f64 = 1.0 / 4.0;
/// The end of a calm is found to 2⁻⁴⁴ of the time searched.
const HALVINGS: usize = 44;
/// A fixed step is tried at the ends of this many calms.
const MOST_LOOKS: usize = 256;

/// A formula, or a term of one: a small pulse counts beside a large one.
#[derive(Debug, Clone)]
struct Watch {
    formula: Formula,
    places: Vec<[f64; 3]>,
    /// The speed and the acceleration that one unit of it stands for, in cell units.
    effect: [f64; 2],
    range: f64,
}

impl Watch {
    fn change_at(&self, place: [f64; 3], times: [f64; 2]) -> f64 {
        let bounds = self.formula.bounds(place, times);
        bounds.high - bounds.low
    }

    fn change(&self, times: [f64; 2]) -> f64 {
        self.places.iter().map(|&place| self.change_at(place, times)).fold(0.0, f64::max).min(self.range)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Forecast {
    domain: Domain,
    units: Units,
    watches: Vec<Watch>,
    /// The time up to which the ranges hold.
    horizon: f64,
}

impl Forecast {
    /// `None` in a case without `t`.
    pub fn new(domain: &Domain, signals: &[Signal], units: Units) -> Option<Self> {
        let of_signals = signals.iter().filter(|signal| !signal.places.is_empty()).map(|signal| {
            let effect = match signal.role {
                Role::Speed(_) => [units.speed.recip(), 0.0],
                Role::Pressure(axis) => [0.0, (units.pressure() * domain.cells[axis] as f64).recip()],
                Role::Angle => [0.0; 2],
            };
            (&signal.formula, &signal.places[..], effect)
        });
        let Forces { gravity, body_force } = Forces::new([[1.0; 3]; 2], &units);
        let forces = domain.timed_forces.iter().flatten().zip([gravity[0], body_force[0]]);
        let of_forces = forces.flat_map(|(force, unit)| force.iter().map(move |it| (it, &[[0.0; 3]][..], [0.0, unit])));
        let mut watches = Vec::new();
        for (whole, places, effect) in of_signals.chain(of_forces).filter(|(formula, ..)| formula.is_timed()) {
            let terms = whole.terms().into_iter().map(|term| (term, [0.0; 2]));
            watches.extend([(whole.clone(), effect)].into_iter().chain(terms).map(|(formula, effect)| Watch {
                places: formula.distinct(places).to_vec(),
                formula,
                effect,
                range: 0.0,
            }));
        }
        let mut this = Self { domain: domain.clone(), units, watches, horizon: f64::NAN };
        this.cover(domain.span[1]);
        (!this.watches.is_empty()).then_some(this)
    }

    /// Makes the ranges hold up to this time. A program may run past the case's end.
    pub fn cover(&mut self, time: f64) {
        let [start, end] = self.domain.span;
        // The end of a stage is a sum, which the run may round differently.
        let horizon = end * (time / end - 1e-9).log2().ceil().max(0.0).exp2();
        if std::mem::replace(&mut self.horizon, horizon) == horizon {
            return;
        }
        for watch in &mut self.watches {
            let [low, high] = watch.formula.extremes(&watch.places, [start, horizon]).map(|found| found.value);
            watch.range = if high - low > 1e-9 * high.abs() { marked(high - low) } else { 0.0 };
        }
    }

    fn changing(&self) -> impl Iterator<Item = &Watch> {
        self.watches.iter().filter(|watch| watch.range > 0.0)
    }

    /// How long all stay calm from this time on, up to `most`. If that is negative, how long they have been.
    pub fn calm(&self, from: f64, most: f64) -> f64 {
        let mut length = most;
        for (watch, &place) in self.changing().flat_map(|watch| watch.places.iter().map(move |place| (watch, place))) {
            let is_calm = |length: f64| {
                let times = [length.min(0.0), length.max(0.0)].map(|it| (from + it).max(self.domain.span[0]));
                watch.change_at(place, times) <= CALM * watch.range
            };
            if !is_calm(length) {
                let mut too_long = std::mem::take(&mut length);
                for _ in 0..HALVINGS {
                    let middle = 0.5 * (length + too_long);
                    *(if is_calm(middle) { &mut length } else { &mut too_long }) = middle;
                }
            }
        }
        length.abs()
    }

    pub fn has_leapt(&self, times: [f64; 2]) -> bool {
        self.changing().any(|watch| watch.effect != [0.0; 2] && watch.change(times) > LEAP * watch.range)
    }

    /// The most that an imposed speed changes between these times, and an acceleration. Both are in cell units.
    pub fn gains(&self, times: [f64; 2]) -> [f64; 2] {
        self.changing().filter(|watch| watch.effect != [0.0; 2]).fold([0.0; 2], |[speed, push], watch| {
            let change = watch.change(times);
            [speed.max(change * watch.effect[0]), push + change * watch.effect[1]]
        })
    }

    /// The time from which all stay within this fraction of their ranges, to the end of the run.
    pub fn settling_time(&self, tolerance: f64) -> f64 {
        let last =
            |watch: &Watch, &place: &_| watch.formula.last_change(place, self.domain.span, tolerance * watch.range);
        self.changing()
            .flat_map(|watch| watch.places.iter().filter_map(move |place| last(watch, place)))
            .fold(0.0, f64::max)
    }

    /// A time at which a fixed step passes over a swing: a formula leaps away from its values at both ends of the step.
    pub fn missed_by(&self, step: f64) -> Option<f64> {
        let ([start, end], mut left) = (self.domain.span, MOST_LOOKS);
        let mut time = start;
        while time < end && left > 0 {
            time += step * (self.calm(time, end - time) / step).floor();
            let times = [time, (time + step).min(end)];
            for (watch, &place) in self.changing().flat_map(|it| it.places.iter().map(move |place| (it, place))) {
                let [first, last] = times.map(|time| watch.formula.when(place, time));
                let is_missed = |swing: f64| swing - (last - first).abs() > LEAP * watch.range;
                let swing = || watch.formula.extremes(&[place], times).map(|found| found.value);
                if is_missed(watch.change_at(place, times)) && matches!(swing(), [low, high] if is_missed(high - low)) {
                    return Some(time);
                }
            }
            (time, left) = (time + step, left - 1);
        }
        None
    }

    pub fn forces(&self, time: f64) -> Forces {
        Forces::new(self.domain.forces(time), &self.units)
    }
}
