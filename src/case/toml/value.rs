//! Checked conversions of one value.

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

use super::source::echo;
use super::spelling::{DECIMAL_COMMA, has_tight_comma};
use super::tree::{Node, Value};
use crate::case::words::{Words, closest};
use crate::case::{Builtin, Domain, Formula};
use crate::{Error, Result};

/// Points along each axis at which a formula is tried.
const SAMPLES: usize = 32;

impl Node {
    pub fn expected(&self, what: impl Display) -> Error {
        let found = match &self.value {
            Value::Bool(flag) => flag.to_string(),
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => format!("{number:?}"),
            Value::Text(text) => format!("\"{}\"", echo(text)),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".into(),
        };
        let line = self.origin.line().0;
        let may_be_decimal = match &self.value {
            Value::Text(text) => has_tight_comma(text),
            Value::List(items) => has_tight_comma(line) && (line.contains(", ") || items.len() > 3),
            _ => false,
        };
        let hint = if may_be_decimal { format!("; {DECIMAL_COMMA}") } else { String::new() };
        self.error(format_args!("must be {what}, not {found}{hint}"))
    }

    pub fn number(&self) -> Result<f64> {
        match self.value {
            Value::Integer(number) => Ok(number as f64),
            Value::Float(number) if number.is_finite() => Ok(number),
            Value::Float(_) => Err(self.expected("a finite number")),
            Value::Text(ref text) if text.trim().parse::<f64>().is_ok() => {
                Err(self.expected("a number without quotes"))
            }
            _ => Err(self.expected("a number")),
        }
    }

    /// A number that passes `test`, which `what` puts in words.
    pub fn number_that(&self, what: &str, test: impl FnOnce(f64) -> bool) -> Result<f64> {
        let number = self.number()?;
        if test(number) { Ok(number) } else { Err(self.expected(what)) }
    }

    pub fn positive(&self) -> Result<f64> {
        self.number_that("positive", |number| number > 0.0)
    }

    pub fn non_negative(&self) -> Result<f64> {
        self.number_that("zero or positive", |number| number >= 0.0)
    }

    /// A whole number from 1 up, which may be written `64.0` or `1e4`.
    pub fn count(&self) -> Result<u64> {
        match self.value {
            Value::Integer(count @ 1..) => Ok(count as u64),
            Value::Float(count) if (1.0..i64::MAX as f64).contains(&count) && count.fract() == 0.0 => Ok(count as u64),
            _ => Err(self.expected("a positive whole number")),
        }
    }

    pub fn flag(&self) -> Result<bool> {
        match &self.value {
            Value::Bool(flag) => Ok(*flag),
            Value::Text(text) => text.to_lowercase().parse().map_err(|_| self.expected("true or false")),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn text(&self) -> Result<&str> {
        if let Value::Text(text) = &self.value { Ok(text) } else { Err(self.expected("text in quotes")) }
    }

    /// One of `words`, in any letter case and with `-` for `_`.
    pub fn word<T: Copy>(&self, words: &Words<T>) -> Result<T> {
        let given = self.text().unwrap_or("").trim().to_lowercase().replace('-', "_");
        words.iter().find(|(word, _)| *word == given).map(|&(_, meaning)| meaning).ok_or_else(|| {
            let all: Vec<_> = words.iter().map(|(word, _)| format!("\"{word}\"")).collect();
            let all = all.join(", ");
            match closest(&given, words.iter().map(|&(word, _)| word)) {
                Some(word) => self.error(format_args!("must be one of {all}; did you mean \"{word}\"?")),
                None => self.expected(format_args!("one of {all}")),
            }
        })
    }

    /// The entries, if this is a list.
    pub fn list(&self) -> Option<&[Node]> {
        if let Value::List(items) = &self.value { Some(items) } else { None }
    }

    /// One value for each of `dim` axes, and `rest` on the other.
    pub fn per_axis<T: Clone>(&self, dim: usize, rest: T, read: impl Fn(&Node) -> Result<T>) -> Result<[T; 3]> {
        let Some(items) = self.list().filter(|items| items.len() == dim) else {
            let case = if dim == 2 { "planar" } else { "3D" };
            return Err(self.expected(format_args!("a list of {dim} numbers in a {case} case")));
        };
        let mut values = [rest.clone(), rest.clone(), rest];
        for (value, item) in values.iter_mut().zip(items) {
            *value = read(item)?;
        }
        Ok(values)
    }

    pub fn vector(&self, dim: usize) -> Result<[f64; 3]> {
        self.per_axis(dim, 0.0, Self::number)
    }

    /// A vector scaled to length 1.
    pub fn direction(&self, dim: usize) -> Result<[f64; 3]> {
        let vector = self.vector(dim)?;
        let length = |v: [f64; 3]| v.iter().map(|c| c * c).sum::<f64>().sqrt();
        // Scaling a unit vector again could move its last bit, and a written case would not repeat its run.
        if (length(vector) - 1.0).abs() < 8.0 * f64::EPSILON {
            return Ok(vector);
        }
        let largest = vector.iter().fold(0.0, |largest, c| c.abs().max(largest));
        if largest == 0.0 {
            return Err(self.conflict(None, "gives a direction, so it must not be zero"));
        }
        let scaled = vector.map(|c| c / largest);
        Ok(scaled.map(|c| c / length(scaled)))
    }

    /// The absolute path of a file that exists.
    pub fn file(&self, folder: &Path) -> Result<PathBuf> {
        let path = self.files(folder)?;
        if path.is_file() || Builtin::file(&path).is_some() {
            return Ok(path);
        }
        Err(self.error(format_args!("names {}, which is not a file", path.display())))
    }

    /// The absolute path of a file or a folder that exists, or of a pattern for names in one.
    pub fn files(&self, folder: &Path) -> Result<PathBuf> {
        let text = self.text()?;
        if Builtin::file(text.as_ref()).is_some() {
            return Ok(text.into());
        }
        let mut path = folder.join(text);
        if !path.exists() {
            path = folder.join(text.replace('\\', "/"));
        }
        let path = std::path::absolute(&path).unwrap_or(path);
        let is_pattern = path.file_name().is_some_and(|name| name.to_string_lossy().contains(['*', '?', '[']));
        match path.metadata() {
            Ok(found) if found.is_file() || found.is_dir() && !text.is_empty() => Ok(path),
            Ok(_) => Err(self.error(format_args!("names {}, which is not a file", path.display()))),
            Err(_) if is_pattern && path.parent().is_some_and(Path::is_dir) => Ok(path),
            Err(e) => Err(self.error(format_args!("names {}, which cannot be read: {e}", path.display()))),
        }
    }

    /// A number or a formula that is finite over the domain. A lone singular point, as `1/r` has, is allowed.
    pub fn formula(&self, domain: &Domain) -> Result<Formula> {
        let formula = self.compiled(domain.dim)?;
        if formula.is_timed() {
            return Err(self.error(
                "cannot change in time; `t` may stand in `velocity`, `flow_rate` and `value` of an open face, \
                 `velocity` and `contact_angle` of a surface, `gravity` and `body_force`",
            ));
        }
        self.sample(&formula, domain, odd_offset(), "finite", f64::is_finite)?;
        Ok(formula)
    }

    pub(super) fn compiled(&self, dim: usize) -> Result<Formula> {
        match &self.value {
            Value::Text(text) => {
                Formula::parse(text, dim).map_err(|cause| self.error(format_args!("is not a valid formula: {cause}")))
            }
            Value::Integer(_) | Value::Float(_) => self.number().map(Formula::number),
            _ => Err(self.expected("a number or a formula")),
        }
    }

    /// Degrees from 0 to 180, as a number or a formula.
    pub fn angle(&self, domain: &Domain) -> Result<Formula> {
        let formula = self.formula(domain)?;
        let rounding = if formula.constant().is_some() { 0.0 } else { 1e-9 };
        let fits = |angle: f64| angle.is_nan() || (-rounding..=180.0 + rounding).contains(&angle);
        self.sample(&formula, domain, [0.0; 3], "from 0 to 180 degrees", fits)?;
        Ok(formula)
    }

    fn sample(
        &self,
        formula: &Formula,
        domain: &Domain,
        offset: [f64; 3],
        what: &str,
        test: impl Fn(f64) -> bool,
    ) -> Result<()> {
        if let Some(value) = formula.constant() {
            return if test(value) { Ok(()) } else { Err(self.expected(what)) };
        }
        for position in domain.samples(offset) {
            let value = formula.at(position);
            if !test(value) {
                let (value, position) = (rounded(value), &position.map(rounded)[..domain.dim]);
                return Err(
                    self.error(format_args!("must be {what} all over the domain, but is {value:?} at {position:?}"))
                );
            }
        }
        Ok(())
    }
}

impl Domain {
    /// The places at which formulas are tried, shifted by these fractions of their spacing.
    pub(crate) fn samples(&self, offset: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
        let count = SAMPLES + usize::from(offset == [0.0; 3]);
        (0..count.pow(self.dim as u32)).map(move |n| {
            let index = [n % count, n / count % count, n / count / count];
            std::array::from_fn(|a| self.origin[a] + (index[a] as f64 + offset[a]) / SAMPLES as f64 * self.size[a])
        })
    }
}

/// It misses the round positions and the diagonals, where people put singular points.
pub(super) fn odd_offset() -> [f64; 3] {
    [2.0, 3.0, 5.0].map(|n: f64| n.sqrt().fract())
}

/// To eight digits, for a message.
pub(crate) fn rounded(number: f64) -> f64 {
    format!("{number:.7e}").parse().unwrap_or(number)
}
