//! A number, or an expression in `x`, `y`, `z` and `t`, compiled for a small stack machine.

mod bounds;
mod parser;
mod search;
#[cfg(test)]
mod tests;

use std::{fmt, sync::Arc};

use self::bounds::{Bounds, Curve, Sheet};
pub(crate) use self::search::{Found, marked};

/// The most values that a formula holds at once. The parser refuses one that needs more.
const STACK: usize = 64;

#[derive(Clone, Copy)]
enum Op {
    Number(f64),
    Coordinate(usize),
    Time,
    Add,
    Subtract,
    Multiply,
    Divide,
    Square,
    Unary(fn(f64) -> f64, Curve),
    Binary(fn(f64, f64) -> f64, Sheet),
}

impl Op {
    fn operands(self) -> usize {
        match self {
            Op::Number(_) | Op::Coordinate(_) | Op::Time => 0,
            Op::Square | Op::Unary(..) => 1,
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Binary(..) => 2,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Formula {
    text: Arc<str>,
    /// In postfix order, with constants folded.
    ops: Arc<[Op]>,
}

impl Formula {
    pub fn number(value: f64) -> Self {
        Self { text: format!("{value:?}").into(), ops: [Op::Number(value)].into() }
    }

    /// Compiles `text` for a case with `dim` axes, or says what is wrong with it.
    pub fn parse(text: &str, dim: usize) -> Result<Self, String> {
        Ok(match parser::compile(text, dim)?[..] {
            [Op::Number(value)] => Self::number(value),
            ref ops => Self { text: text.into(), ops: ops.into() },
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value, if it is the same everywhere and always.
    pub fn constant(&self) -> Option<f64> {
        if let [Op::Number(value)] = *self.ops { Some(value) } else { None }
    }

    pub fn is_timed(&self) -> bool {
        has_time(&self.ops)
    }

    /// Whether it is the same everywhere.
    pub fn is_uniform(&self) -> bool {
        !self.ops.iter().any(|op| matches!(op, Op::Coordinate(_)))
    }

    /// As many of these places as can differ.
    pub fn distinct<'a>(&self, places: &'a [[f64; 3]]) -> &'a [[f64; 3]] {
        if self.is_uniform() { &places[..places.len().min(1)] } else { places }
    }

    /// For a formula without `t`.
    pub fn at(&self, position: [f64; 3]) -> f64 {
        self.when(position, 0.0)
    }

    pub fn when(&self, position: [f64; 3], time: f64) -> f64 {
        self.constant().unwrap_or_else(|| evaluate(&self.ops, position, time))
    }

    /// They hold all its values between these times, and close in on them as the times do.
    pub fn bounds(&self, position: [f64; 3], times: [f64; 2]) -> Bounds {
        bounds::bounds(&self.ops, position, times)
    }

    pub fn over(&self, divisor: f64) -> Self {
        let ops = [&self.ops[..], &[Op::Number(divisor), Op::Divide]].concat().into();
        let divided = || Self { text: format!("({})/{divisor:?}", self.text).into(), ops };
        self.constant().map_or_else(divided, |value| Self::number(value / divisor))
    }

    /// The terms with `t` of the sum that it is, without their steady factors. None if it is no sum.
    pub fn terms(&self) -> Vec<Self> {
        let (mut left, mut terms, mut is_sum) = (vec![&self.ops[..]], Vec::new(), false);
        while let Some(ops) = left.pop() {
            let last = ops[ops.len() - 1];
            match (last, operands(ops)) {
                (Op::Add | Op::Subtract, both) => {
                    left.extend(both);
                    is_sum = true;
                }
                (Op::Multiply | Op::Divide, [a, b]) if !has_time(b) => left.push(a),
                (Op::Multiply, [a, b]) if !has_time(a) => left.push(b),
                _ => terms.extend(has_time(ops).then(|| self.part(ops))),
            }
        }
        if is_sum { terms } else { Vec::new() }
    }

    /// The largest parts of it that vary in space alone.
    pub fn parts_in_space(&self) -> Vec<Self> {
        let (mut left, mut parts) = (vec![&self.ops[..]], Vec::new());
        while let Some(ops) = left.pop() {
            if has_time(ops) {
                left.extend(operands(ops).into_iter().filter(|ops| !ops.is_empty()));
            } else {
                parts.extend(Some(self.part(ops)).filter(|part| !part.is_uniform()));
            }
        }
        parts
    }

    fn part(&self, ops: &[Op]) -> Self {
        Self { text: self.text.clone(), ops: ops.into() }
    }
}

fn has_time(ops: &[Op]) -> bool {
    ops.iter().any(|op| matches!(op, Op::Time))
}

/// Of the last operation. The first is empty if it has one, and both if it has none.
fn operands(ops: &[Op]) -> [&[Op]; 2] {
    let (rest, mut start, mut wanted) = (&ops[..ops.len() - 1], ops.len() - 1, 1);
    while wanted > 0 && start > 0 {
        start -= 1;
        wanted = wanted + rest[start].operands() - 1;
    }
    [&rest[..start], &rest[start..]]
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.text).finish()
    }
}

fn evaluate(ops: &[Op], position: [f64; 3], time: f64) -> f64 {
    // The top of the stack is kept apart, so that it stays in a register.
    let (mut top, mut below, mut height) = (0.0, [0.0; STACK], 0);
    for &op in ops {
        match op {
            Op::Number(_) | Op::Coordinate(_) | Op::Time => {
                below[height] = top;
                height += 1;
            }
            Op::Square | Op::Unary(..) => {}
            _ => height -= 1,
        }
        top = match op {
            Op::Number(value) => value,
            Op::Coordinate(axis) => position[axis],
            Op::Time => time,
            Op::Add => below[height] + top,
            Op::Subtract => below[height] - top,
            Op::Multiply => below[height] * top,
            Op::Divide => below[height] / top,
            Op::Square => top * top,
            Op::Unary(function, _) => function(top),
            Op::Binary(function, _) => function(below[height], top),
        };
    }
    top
}
