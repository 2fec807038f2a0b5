//! Checked conversions of a value that may change in time.

use super::tree::Node;
use super::value::{odd_offset, rounded};
use crate::case::{Domain, Formula, Found};
use crate::{Error, Result};

impl Node {
    /// As [`Node::formula`], but it may have `t`. It is then finite and bounded for as long as the case can be in force.
    pub fn timed(&self, domain: &Domain) -> Result<Formula> {
        let formula = self.compiled(domain.dim)?;
        if !formula.is_timed() {
            return self.formula(domain);
        }
        let (places, [start, end]) = (places(&formula, domain, odd_offset()), domain.span);
        let failure = formula.failure(&places, domain.span);
        let peak = |end: f64| formula.peak(&places, [start, end]).abs();
        if end == Domain::ENDLESS && failure.is_none_or(|it| it.time == end) && is_growing([0.01 * end, end].map(peak))
        {
            return Err(self.error(
                "grows for ever, so its largest value is unknown; give `time.end` or each stage's `duration`, or cap it with `min`",
            ));
        }
        failure.map_or(Ok(()), |found| Err(self.fails("finite", &formula, found, domain)))?;
        Ok(formula)
    }

    /// The same, for what is one value everywhere.
    pub fn uniform(&self, domain: &Domain) -> Result<Formula> {
        if !self.compiled(domain.dim)?.is_uniform() {
            return Err(self.error("may change with `t`, but not with x, y or z"));
        }
        self.timed(domain)
    }

    /// As [`Node::angle`].
    pub fn timed_angle(&self, domain: &Domain) -> Result<Formula> {
        let formula = self.timed(domain)?;
        if !formula.is_timed() {
            return self.angle(domain);
        }
        let extremes = formula.extremes(&places(&formula, domain, [0.0; 3]), domain.span);
        match extremes.into_iter().find(|found| (found.value - 90.0).abs() > 90.0 + 1e-9) {
            Some(found) => Err(self.fails("from 0 to 180 degrees", &formula, found, domain)),
            None => Ok(formula),
        }
    }

    fn fails(&self, what: &str, formula: &Formula, Found { value, position, time }: Found, domain: &Domain) -> Error {
        let place = format!(" at {:?}", &position.map(rounded)[..domain.dim]);
        let (value, place, time) = (rounded(value), if formula.is_uniform() { "" } else { &place }, rounded(time));
        let hint = if domain.span[1] == Domain::ENDLESS { "; the run has no `time.end`" } else { "" };
        self.error(format_args!("must be {what} all through the run, but is {value:?}{place} when t = {time:?}{hint}"))
    }
}

fn is_growing([early, late]: [f64; 2]) -> bool {
    late > 2.0 * early || late.is_infinite()
}

fn places(formula: &Formula, domain: &Domain, offset: [f64; 3]) -> Vec<[f64; 3]> {
    domain.samples(offset).take(if formula.is_uniform() { 1 } else { usize::MAX }).collect()
}
