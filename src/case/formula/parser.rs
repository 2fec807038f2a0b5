//! Recursive descent from a formula's text to postfix operations.

use std::f64::consts::{E, PI};

use super::{Op, STACK, evaluate};
use crate::case::toml::spelling::{DECIMAL_COMMA, has_tight_comma};
use crate::case::words::closest;

const MAX_BYTES: usize = 100_000;
const MAX_DEPTH: usize = 64;

const NAMES: &[(&str, Op)] = &[
    ("x", Op::Coordinate(0)),
    ("y", Op::Coordinate(1)),
    ("z", Op::Coordinate(2)),
    ("pi", Op::Number(PI)),
    ("e", Op::Number(E)),
    ("sin", Op::Unary(f64::sin)),
    ("cos", Op::Unary(f64::cos)),
    ("tan", Op::Unary(f64::tan)),
    ("asin", Op::Unary(f64::asin)),
    ("acos", Op::Unary(f64::acos)),
    ("atan", Op::Unary(f64::atan)),
    ("sinh", Op::Unary(f64::sinh)),
    ("cosh", Op::Unary(f64::cosh)),
    ("tanh", Op::Unary(f64::tanh)),
    ("asinh", Op::Unary(f64::asinh)),
    ("acosh", Op::Unary(f64::acosh)),
    ("atanh", Op::Unary(f64::atanh)),
    ("exp", Op::Unary(f64::exp)),
    ("ln", Op::Unary(f64::ln)),
    ("log", Op::Unary(f64::ln)),
    ("log2", Op::Unary(f64::log2)),
    ("log10", Op::Unary(f64::log10)),
    ("sqrt", Op::Unary(f64::sqrt)),
    ("cbrt", Op::Unary(f64::cbrt)),
    ("abs", Op::Unary(f64::abs)),
    ("floor", Op::Unary(f64::floor)),
    ("ceil", Op::Unary(f64::ceil)),
    ("round", Op::Unary(f64::round)),
    ("sign", Op::Unary(|a| if a == 0.0 { 0.0 } else { a.signum() })),
    ("min", Op::Binary(f64::min)),
    ("max", Op::Binary(f64::max)),
    ("hypot", Op::Binary(f64::hypot)),
    ("atan2", Op::Binary(f64::atan2)),
    ("pow", Op::Binary(f64::powf)),
    ("mod", Op::Binary(f64::rem_euclid)),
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
            self.emit(Op::Unary(|a| -a))?;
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
        self.emit(Op::Binary(f64::powf))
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
                None => format!("unknown name `{name}`; use x, y, z, pi, and functions such as sin, exp and min"),
            });
        };
        match op {
            Op::Coordinate(axis) if axis >= self.dim => Err(format!("a planar case has no `{name}`")),
            Op::Coordinate(_) | Op::Number(_) => self.emit(op),
            _ => self.call(name, op),
        }
    }

    fn call(&mut self, name: &str, op: Op) -> Parsed {
        if !self.eat("(") {
            return Err(self.expected(&format!("`(` after `{name}`")));
        }
        let first = self.rest;
        self.sum()?;
        if matches!(op, Op::Binary(_)) {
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
        let operands = match op {
            Op::Number(_) | Op::Coordinate(_) => 0,
            Op::Square | Op::Unary(_) => 1,
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Binary(_) => 2,
        };
        self.height = self.height + 1 - operands;
        if self.height > STACK {
            return Err(too_deep());
        }
        let start = self.ops.len() - operands;
        let constant = operands > 0 && self.ops[start..].iter().all(|op| matches!(op, Op::Number(_)));
        self.ops.push(op);
        if constant {
            let value = evaluate(&self.ops.split_off(start), [0.0; 3]);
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
