//! Searches a formula over a span of time at some places, by halving the stretches whose bounds hold most promise.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Formula;
use super::bounds::Bounds;

/// Bounds that stay loose, as those of sin t cos t, end a search only by this count.
const MOST_HALVINGS: usize = 10_000;
const PRECISION: f64 = 1e-9;
const MARKS_IN_OCTAVE: f64 = 256.0;

/// A value, with where and when the formula has it.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub value: f64,
    pub position: [f64; 3],
    pub time: f64,
}

#[derive(PartialEq)]
struct Stretch {
    promise: f64,
    place: usize,
    times: [f64; 2],
}

impl Eq for Stretch {}

impl Ord for Stretch {
    /// Of equal ones the shortest is followed down, and then the earliest.
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |&Self { promise, times: [from, to], .. }: &Self| [promise, from - to, -from];
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Stretch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Formula {
    /// Its lowest and its highest value. There must be a place.
    pub fn extremes(&self, places: &[[f64; 3]], span: [f64; 2]) -> [Found; 2] {
        [self.best(places, span, |value| -value, |it| -it.low), self.best(places, span, |value| value, |it| it.high)]
    }

    /// Its value of the largest size, [`marked`].
    pub fn peak(&self, places: &[[f64; 3]], span: [f64; 2]) -> f64 {
        let [low, high] = self.extremes(places, span).map(|found| marked(found.value));
        if -low > high { low } else { high }
    }

    /// A value that is not finite.
    pub fn failure(&self, places: &[[f64; 3]], span: [f64; 2]) -> Option<Found> {
        Some(self.best(places, span, |value| (!value.is_finite()).into(), |it| it.may_fail.into()))
            .filter(|found| !found.value.is_finite())
    }

    /// When it is last further than `tolerance` from its value at the end, if it ever is.
    pub fn last_change(&self, position: [f64; 3], span: [f64; 2], tolerance: f64) -> Option<f64> {
        let (last, mut left) = (self.when(position, span[1]), vec![span]);
        while let Some([from, to]) = left.pop() {
            let Bounds { low, high, .. } = self.bounds(position, [from, to]);
            if low < last - tolerance || high > last + tolerance {
                if to - from <= (1e-4 * to).max(f64::MIN_POSITIVE) {
                    return Some(to);
                }
                left.extend([[from, 0.5 * (from + to)], [0.5 * (from + to), to]]);
            }
        }
        None
    }

    /// The value with the highest `score`, which `promise` bounds.
    fn best(&self, places: &[[f64; 3]], span: [f64; 2], score: fn(f64) -> f64, promise: fn(Bounds) -> f64) -> Found {
        let places = self.distinct(places);
        let at =
            |place: usize, time: f64| Found { value: self.when(places[place], time), position: places[place], time };
        let stretch = |place, times| Stretch { promise: promise(self.bounds(places[place], times)), place, times };
        let better = |best: Found, next: Found| if score(next.value) > score(best.value) { next } else { best };
        let mut best =
            span.iter().flat_map(|&time| (0..places.len()).map(move |n| at(n, time))).fold(at(0, span[0]), better);
        let mut left: BinaryHeap<_> = (0..places.len()).map(|place| stretch(place, span)).collect();
        for _ in 0..MOST_HALVINGS {
            let enough = score(best.value) + PRECISION * score(best.value).abs();
            let Some(Stretch { place, times: [from, to], .. }) = left.pop().filter(|it| it.promise > enough) else {
                break;
            };
            let middle = 0.5 * (from + to);
            if from < middle && middle < to {
                best = better(best, at(place, middle));
                left.extend([[from, middle], [middle, to]].map(|times| stretch(place, times)));
            }
        }
        best
    }
}

/// Rounded by under 0.14%. Searches over a longer and a shorter span then agree to the bit, so a run can be made longer.
pub(crate) fn marked(value: f64) -> f64 {
    ((MARKS_IN_OCTAVE * value.abs().log2()).round() / MARKS_IN_OCTAVE).exp2().copysign(value)
}
