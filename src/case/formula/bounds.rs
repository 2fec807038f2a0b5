//! What a formula can be at one place over a stretch of time, by interval arithmetic. Samples would miss a short pulse.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Op, STACK};

const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// How a function of one value runs.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    Monotone,
    /// Monotone, and defined only from this value up.
    From(f32),
    /// Monotone, and defined only from −1 to 1.
    Unit,
    /// Even, and rising from 0.
    Valley,
    Abs,
    Negation,
    Sine,
    Cosine,
    Tangent,
}

/// The same for two.
#[derive(Clone, Copy)]
pub(super) enum Sheet {
    Min,
    Max,
    Hypot,
    Angle,
    Power,
    Modulo,
    Pulse,
    Ramp,
}

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
    /// Whether it may also be NaN or infinite.
    pub may_fail: bool,
}

/// `rest + tilt · s`, where s goes from 0 to 1 over the stretch. With the tilt kept apart, two ramps can cancel.
#[derive(Clone, Copy, Default)]
struct Line {
    tilt: f64,
    rest: [f64; 2],
}

impl Line {
    fn level(rest: [f64; 2]) -> Self {
        Self { tilt: 0.0, rest }
    }

    fn range(self) -> [f64; 2] {
        [self.rest[0] + self.tilt.min(0.0), self.rest[1] + self.tilt.max(0.0)]
    }

    fn number(self) -> Option<f64> {
        (self.tilt == 0.0 && self.rest[0] == self.rest[1]).then_some(self.rest[0])
    }

    fn plus(self, other: Self) -> Self {
        Self { tilt: self.tilt + other.tilt, rest: [0, 1].map(|n| self.rest[n] + other.rest[n]) }
    }

    /// For a linear function.
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self { tilt: function(self.tilt), rest: hull(self.rest.map(function)) }
    }
}

pub(super) fn bounds(ops: &[Op], position: [f64; 3], [from, to]: [f64; 2]) -> Bounds {
    let (mut stack, mut height, mut may_fail) = ([Line::default(); STACK], 0, false);
    for &op in ops {
        height -= op.operands();
        let (a, b) = (stack[height], stack[(height + 1).min(STACK - 1)]);
        let line = match op {
            Op::Number(value) => Line::level([value; 2]),
            Op::Coordinate(axis) => Line::level([position[axis]; 2]),
            Op::Time => Line { tilt: to - from, rest: [from; 2] },
            Op::Add => a.plus(b),
            Op::Subtract => a.plus(b.map(|b| -b)),
            Op::Multiply => match (a.number(), b.number()) {
                (Some(a), _) => b.map(|b| a * b),
                (_, Some(b)) => a.map(|a| a * b),
                _ => corners(|a, b| a * b, a.range(), b.range()),
            },
            Op::Divide => {
                let [low, high] = b.range();
                may_fail |= low <= 0.0 && high >= 0.0;
                match b.number() {
                    _ if low < 0.0 && high >= 0.0 => Line::level(ANY),
                    Some(b) if b != 0.0 => a.map(|a| a / b),
                    _ => corners(|a, b| a / b, a.range(), [low, high]),
                }
            }
            Op::Square => Line::level(sizes(a.range()).map(|a| a * a)),
            Op::Unary(function, curve) => unary(function, curve, a, &mut may_fail),
            Op::Binary(function, sheet) => binary(function, sheet, [a, b], &mut may_fail),
        };
        let is_lost = line.range().iter().any(|end| end.is_nan());
        (stack[height], may_fail) = (if is_lost { Line::level(ANY) } else { line }, may_fail || is_lost);
        height += 1;
    }
    let [low, high] = stack[0].range();
    Bounds { low, high, may_fail: may_fail || !(high - low).is_finite() }
}

fn unary(function: fn(f64) -> f64, curve: Curve, a: Line, may_fail: &mut bool) -> Line {
    let range @ [low, high] = a.range();
    let mut within = |least: f64, most: f64| {
        *may_fail |= low < least || high > most;
        hull(range.map(|a| function(a.clamp(least, most))))
    };
    let passes = |place: f64, period: f64| ((low - place) / period).ceil() <= (high - place) / period;
    let wave = |crest: f64| {
        let [least, most] = hull(range.map(function));
        [if passes(crest + PI, TAU) { -1.0 } else { least }, if passes(crest, TAU) { 1.0 } else { most }]
    };
    Line::level(match curve {
        Curve::Abs if low >= 0.0 => return a,
        Curve::Abs if high <= 0.0 => return a.map(|a| -a),
        Curve::Negation => return a.map(|a| -a),
        Curve::Abs | Curve::Valley => sizes(range).map(function),
        Curve::From(least) => within(least.into(), f64::INFINITY),
        Curve::Unit => within(-1.0, 1.0),
        Curve::Sine => wave(FRAC_PI_2),
        Curve::Cosine => wave(0.0),
        Curve::Tangent if passes(FRAC_PI_2, PI) => ANY,
        Curve::Tangent | Curve::Monotone => hull(range.map(function)),
    })
}

fn binary(function: fn(f64, f64) -> f64, sheet: Sheet, lines: [Line; 2], may_fail: &mut bool) -> Line {
    let [a, b] = lines.map(Line::range);
    match sheet {
        Sheet::Min | Sheet::Max if a[1] <= b[0] || b[1] <= a[0] => {
            lines[usize::from((a[1] <= b[0]) == matches!(sheet, Sheet::Max))]
        }
        Sheet::Hypot => corners(function, sizes(a), sizes(b)),
        Sheet::Angle if a[0] < 0.0 && a[1] >= 0.0 && b[0] <= 0.0 => Line::level([-PI, PI]),
        Sheet::Power => match lines[1].number() {
            Some(power) if power % 2.0 == 0.0 => corners(function, sizes(a), b),
            Some(power) if power < 0.0 && a[0] < 0.0 && a[1] >= 0.0 => Line::level(ANY),
            Some(power) if power.fract() == 0.0 => corners(function, a, b),
            _ => {
                *may_fail |= a[0] < 0.0;
                corners(function, a.map(|a| a.max(0.0)), b)
            }
        },
        Sheet::Modulo => {
            let [first, last] = corners(f64::div_euclid, a, sizes(b)).rest;
            if first == last { corners(function, a, b) } else { Line::level([0.0, sizes(b)[1]]) }
        }
        Sheet::Pulse => Line::level([a[0] >= 0.0 && a[1] < b[0], a[1] >= 0.0 && a[0] < b[1]].map(f64::from)),
        Sheet::Ramp if b[0] <= 0.0 && b[1] >= 0.0 && b[0] < b[1] => Line::level([0.0, 1.0]),
        Sheet::Ramp | Sheet::Min | Sheet::Max | Sheet::Angle => corners(function, a, b),
    }
}

fn corners(function: impl Fn(f64, f64) -> f64, a: [f64; 2], b: [f64; 2]) -> Line {
    Line::level(hull([0, 1, 2, 3].map(|n| function(a[n / 2], b[n % 2]))))
}

/// The least and the most of those that are numbers.
fn hull<const N: usize>(values: [f64; N]) -> [f64; 2] {
    [f64::min, f64::max].map(|pick| values.into_iter().fold(f64::NAN, pick))
}

fn sizes([low, high]: [f64; 2]) -> [f64; 2] {
    [low.max(-high).max(0.0), high.max(-low)]
}
