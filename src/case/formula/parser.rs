//! Recursive descent from a formula's text to postfix operations.

use std::f64::consts::{E, PI};

use super::bounds::{Curve, Sheet};
use super::{Op, STACK, evaluate};
use crate::case::toml::spelling::{DECIMAL_COMMA, has_tight_comma};
use crate::case::words::closest;

const MAX_BYTES: usize = 100_000;
const MAX_DEPTH: usize = 64;

const NAMES: &[(&str, Op)] = &[
    ("x", Op::Coordinate(0)),
    ("y", Op::Coordinate(1)),
    ("z", Op::Coordinate(2)),
    ("t", Op::Time),
    ("pi", Op::Number(PI)),
    ("e", Op::Number(E)),
    ("sin", Op::Unary(f64::sin, Curve::Sine)),
    ("cos", Op::Unary(f64::cos, Curve::Cosine)),
    ("tan", Op::Unary(f64::tan, Curve::Tangent)),
    ("asin", Op::Unary(f64::asin, Curve::Unit)),
    ("acos", Op::Unary(f64::acos, Curve::Unit)),
    ("atan", Op::Unary(f64::atan, Curve::Monotone)),
    ("sinh", Op::Unary(f64::sinh, Curve::Monotone)),
    ("cosh", Op::Unary(f64::cosh, Curve::Valley)),
    ("tanh", Op::Unary(f64::tanh, Curve::Monotone)),
    ("asinh", Op::Unary(f64::asinh, Curve::Monotone)),
    ("acosh", Op::Unary(f64::acosh, Curve::From(1.0))),
    ("atanh", Op::Unary(f64::atanh, Curve::Unit)),
    ("exp", Op::Unary(f64::exp, Curve::Monotone)),
    ("ln", Op::Unary(f64::ln, Curve::From(0.0))),
    ("log", Op::Unary(f64::ln, Curve::From(0.0))),
    ("log2", Op::Unary(f64::log2, Curve::From(0.0))),
    ("log10", Op::Unary(f64::log10, Curve::From(0.0))),
    ("sqrt", Op::Unary(f64::sqrt, Curve::From(0.0))),
    ("cbrt", Op::Unary(f64::cbrt, Curve::Monotone)),
    ("abs", Op::Unary(f64::abs, Curve::Abs)),
    ("floor", Op::Unary(f64::floor, Curve::Monotone)),
    ("ceil", Op::Unary(f64::ceil, Curve::Monotone)),
    ("round", Op::Unary(f64::round, Curve::Monotone)),
    ("sign", Op::Unary(|a| if a == 0.0 { 0.0 } else { a.signum() }, Curve::Monotone)),
    ("step", Op::Unary(|a| if a.is_nan() { a } else { f64::from(a >= 0.0) }, Curve::Monotone)),
    ("min", Op::Binary(f64::min, Sheet::Min)),
    ("max", Op::Binary(f64::max, Sheet::Max)),
    ("hypot", Op::Binary(f64::hypot, Sheet::Hypot)),
    ("atan2", Op::Binary(f64::atan2, Sheet::Angle)),
    ("pow", Op::Binary(f64::powf, Sheet::Power)),
    ("mod", Op::Binary(f64::rem_euclid, Sheet::Modulo)),
    (
        "pulse",
        Op::Binary(|a, b| if a.is_nan() || b.is_nan() { a + b } else { f64::from(0.0 <= a && a < b) }, Sheet::Pulse),
    ),
    ("ramp", Op::Binary(|a, b| (a / b).clamp(0.0, 1.0), Sheet::Ramp)),
];

/// Functions that take two or more values.
const CHAINED: [&str; 3] = ["min", "max", "hypot"];

type Parsed = Result<(), String>;

pub(super) fn compile(text: &str, dim: usize) -> Result<Vec<Op>, String> {
    if text.len() > MAX_BYTES {
        return Err(format!("it is longer than {MAX_BYTES} characters"));
    }
    let text = text.to_ascii_lowercase().replace(['−', '–'], "-");
    let mut parser = Parser { text: &text, rest: text.trim_start(), dim, depth: 0, height: 0, ops: Vec::new() };
    parser.sum()?;
    if parser.rest.is_empty() { Ok(parser.ops) } else { Err(parser.expected("one of + - * / ^")) }
}

struct Parser<'a> {
    text: &'a str,
    /// What is still to read, without leading space.
    rest: &'a str,
    dim: usize,
    depth: usize,
    /// How many values `ops` leaves on the stack.
    height: usize,
    ops: Vec<Op>,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        self.chain([("+", Op::Add), ("-", Op::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([("*", Op::Multiply), ("/", Op::Divide)], Self::signed)
    }

    fn chain(&mut self, operators: [(&str, Op); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            operand(self)?;
            self.emit(op)?;
        }
        Ok(())
    }

    /// All recursion passes through here, so this is where its depth is limited.
    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(too_deep());
        }
        if self.eat("-") {
            self.signed()?;
            self.emit(Op::Unary(|a| -a, Curve::Negation))?;
        } else if self.eat("+") {
            self.signed()?;
        } else {
            self.power()?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        if !(self.eat("^") || self.eat("**")) {
            return Ok(());
        }
        self.signed()?;
        if self.ops.pop_if(|op| matches!(op, Op::Number(2.0))).is_some() {
            self.height -= 1;
            return self.emit(Op::Square);
        }
        self.emit(Op::Binary(f64::powf, Sheet::Power))
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(") {
            self.sum()?;
            return self.close();
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some('a'..='z') => self.name(),
            _ => Err(self.expected("a number, a name or `(`")),
        }
    }

    fn number(&mut self) -> Parsed {
        let rest = self.rest;
        let digits = |from| from + rest[from..].bytes().take_while(|&c| c.is_ascii_digit() || c == b'.').count();
        let mantissa = digits(0);
        let end = match rest.as_bytes()[mantissa..] {
            [b'e', b'0'..=b'9', ..] | [b'e', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
            _ => mantissa,
        };
        let text = self.take(end);
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        self.emit(Op::Number(number.ok_or_else(|| format!("`{text}` is not a finite number"))?))
    }

    fn name(&mut self) -> Parsed {
        let name = self.take(self.rest.bytes().take_while(|&c| c.is_ascii_alphanumeric() || c == b'_').count());
        let Some(&(_, op)) = NAMES.iter().find(|(known, _)| *known == name) else {
            return Err(match closest(name, NAMES.iter().map(|&(known, _)| known)) {
                Some(known) => format!("unknown name `{name}`; did you mean `{known}`?"),
                None => format!("unknown name `{name}`; use x, y, z, t, pi, and functions such as sin, exp and min"),
            });
        };
        match op {
            Op::Coordinate(axis) if axis >= self.dim => Err(format!("a planar case has no `{name}`")),
            Op::Coordinate(_) | Op::Time | Op::Number(_) => self.emit(op),
            _ => self.call(name, op),
        }
    }

    fn call(&mut self, name: &str, op: Op) -> Parsed {
        if !self.eat("(") {
            return Err(self.expected(&format!("`(` after `{name}`")));
        }
        let first = self.rest;
        self.sum()?;
        if matches!(op, Op::Binary(..)) {
            if !self.eat(",") {
                return Err(self.expected(&format!("`,` and a second value for `{name}`")));
            }
            self.sum()?;
        }
        self.emit(op)?;
        let second = self.rest;
        while CHAINED.contains(&name) && self.eat(",") {
            self.sum()?;
            self.emit(op)?;
        }
        // `max(x, 0,5)` could have two values or three.
        let values = &first[..first.len() - self.rest.len()];
        if self.rest.len() < second.len() && has_tight_comma(values) && values.contains(", ") {
            return Err(format!("{DECIMAL_COMMA}, or put a space after each comma in `{name}`"));
        }
        self.close()
    }

    fn close(&mut self) -> Parsed {
        if self.eat(")") { Ok(()) } else { Err(self.expected("`)`")) }
    }

    /// Appends `op`, or its result if its operands are numbers.
    fn emit(&mut self, op: Op) -> Parsed {
        let operands = op.operands();
        self.height = self.height + 1 - operands;
        if self.height > STACK {
            return Err(too_deep());
        }
        let start = self.ops.len() - operands;
        let constant = operands > 0 && self.ops[start..].iter().all(|op| matches!(op, Op::Number(_)));
        self.ops.push(op);
        if constant {
            let value = evaluate(&self.ops.split_off(start), [0.0; 3], 0.0);
            self.ops.push(Op::Number(value));
        }
        Ok(())
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(bytes);
        self.rest = rest.trim_start();
        token
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.take(symbol.len());
        }
        found
    }

    fn expected(&self, what: &str) -> String {
        let column = self.text.chars().count() - self.rest.chars().count() + 1;
        let around =
            self.text.get((self.text.len() - self.rest.len()).saturating_sub(1)..).and_then(|text| text.get(..3));
        match self.rest.chars().next() {
            Some(',') if around.is_some_and(has_tight_comma) => DECIMAL_COMMA.into(),
            Some(found) => format!("expected {what} at character {column}, not `{}`", found.escape_debug()),
            None => format!("expected {what} at the end"),
        }
    }
}

fn too_deep() -> String {
    "it is nested too deeply".into()
}
