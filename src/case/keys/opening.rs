//! The keys of inlets and pressure faces.

use super::{scalar, surface};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::words::PHASES;
use crate::case::{Condition, Domain, Face, Flow, Formula, Opening, Phase, Scalar, Scheme};

pub(super) fn read_inlet(table: &Table, domain: &Domain, scalars: &[Scalar]) -> Result<Opening> {
    let (rate, velocity) = (table.get("flow_rate"), table.get("velocity"));
    let opening = read(table, domain, scalars, Flow::Rate(Formula::number(0.0)), Phase::Liquid)?;
    table.refuse_unknown()?;
    let flow = match (rate, velocity) {
        (Some(rate), None) => Flow::Rate(rate.uniform(domain)?),
        (None, Some(velocity)) => Flow::Velocity(surface::timed_velocity(velocity, domain)?),
        (Some(rate), Some(velocity)) => {
            return Err(rate.conflict([velocity], "cannot go with `velocity`; give one of them"));
        }
        (None, None) => return Err(table.node.conflict(None, "is an inlet, so it needs `flow_rate` or `velocity`")),
    };
    Ok(Opening { flow, ..opening })
}

pub(super) fn read_pressure(table: &Table, domain: &Domain, scalars: &[Scalar]) -> Result<Opening> {
    let value = table.optional("value", |node| node.timed(domain))?.unwrap_or(Formula::number(0.0));
    let passes = table.optional("passes", |node| Ok((node, node.word(PHASES)?)))?;
    let opening =
        read(table, domain, scalars, Flow::Pressure(value), passes.map_or(Phase::Ambient, |(_, fluid)| fluid))?;
    match passes {
        Some((node, fluid)) if fluid != opening.fluid || opening.split.is_some() => {
            Err(node
                .conflict(table.get("fluid"), "lets only that fluid enter, so `fluid` must be the same, or left out"))
        }
        _ => Ok(Opening { is_plate: passes.is_some(), ..opening }),
    }
}

pub(super) fn check_plates(root: &Table, faces: &[[Face; 2]; 3], is_two_phase: bool, scheme: Scheme) -> Result<()> {
    let has_plate = faces.as_flattened().iter().any(|face| matches!(face, Face::Open(open) if open.is_plate));
    match root.get("boundary").filter(|_| has_plate) {
        Some(node) if !is_two_phase => {
            Err(node.conflict(None, "has a face with `passes`, which needs an [ambient] fluid"))
        }
        Some(node) if scheme != Scheme::Conservative => {
            Err(node.conflict(root.get("solver"), "has a face with `passes`, which needs the default `solver.scheme`"))
        }
        _ => Ok(()),
    }
}

fn read(table: &Table, domain: &Domain, scalars: &[Scalar], flow: Flow, usual: Phase) -> Result<Opening> {
    let (fluid, split) = table.optional("fluid", |node| fluid(node, domain))?.unwrap_or((usual, None));
    let mut values = vec![None; scalars.len()];
    for (n, node) in table.optional("scalars", |node| scalar::named(node, scalars))?.unwrap_or_default() {
        values[n] = Some(value(node, domain)?);
    }
    Ok(Opening { flow, fluid, split, is_plate: false, scalars: values })
}

/// A word, or else a formula.
fn fluid(node: &Node, domain: &Domain) -> Result<(Phase, Option<Formula>)> {
    let is_word = |text: &str| text.trim().len() != 1 && text.trim().chars().all(char::is_alphabetic);
    if node.text().ok().is_none_or(is_word) {
        return Ok((node.word(PHASES)?, None));
    }
    let formula = node.formula(domain)?;
    Ok(match formula.constant() {
        Some(value) => (if value > 0.0 { Phase::Liquid } else { Phase::Ambient }, None),
        None => (Phase::Liquid, Some(formula)),
    })
}

fn value(node: &Node, domain: &Domain) -> Result<Formula> {
    match scalar::condition(node, domain)? {
        Condition::Value(value) => Ok(value),
        _ => Err(node.conflict(None, "must be { value = v } on an open face: the value of the fluid that enters")),
    }
}

pub(super) fn write(out: &mut Writer, opening: &Opening, scalars: &[Scalar]) {
    match &opening.flow {
        Flow::Rate(rate) => out.key("flow_rate", rate),
        Flow::Velocity(velocity) => out.vector("velocity", velocity),
        Flow::Pressure(value) => out.key("value", value),
    }
    match &opening.split {
        Some(formula) => out.key("fluid", formula),
        None => out.word("fluid", PHASES, opening.fluid),
    }
    if opening.is_plate {
        out.word("passes", PHASES, opening.fluid);
    }
    for (scalar, value) in scalars.iter().zip(&opening.scalars) {
        out.optional(&format!("scalars.{}", scalar.name), &value.clone().map(Condition::Value));
    }
}
