//! The keys of inlets and pressure faces.

use super::{scalar, surface};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::words::PHASES;
use crate::case::{Condition, Domain, Flow, Formula, Opening, Phase, Scalar};

pub(super) fn read_inlet(table: &Table, domain: &Domain, scalars: &[Scalar]) -> Result<Opening> {
    let (rate, velocity) = (table.get("flow_rate"), table.get("velocity"));
    let opening = read(table, domain, scalars, Flow::Rate(0.0), Phase::Liquid)?;
    table.refuse_unknown()?;
    let flow = match (rate, velocity) {
        (Some(rate), None) => Flow::Rate(rate.number()?),
        (None, Some(velocity)) => Flow::Velocity(surface::velocity(velocity, domain)?),
        (Some(rate), Some(velocity)) => {
            return Err(rate.conflict([velocity], "cannot go with `velocity`; give one of them"));
        }
        (None, None) => return Err(table.node.conflict(None, "is an inlet, so it needs `flow_rate` or `velocity`")),
    };
    Ok(Opening { flow, ..opening })
}

pub(super) fn read_pressure(table: &Table, domain: &Domain, scalars: &[Scalar]) -> Result<Opening> {
    let value = table.optional("value", |node| node.formula(domain))?.unwrap_or(Formula::number(0.0));
    read(table, domain, scalars, Flow::Pressure(value), Phase::Ambient)
}

fn read(table: &Table, domain: &Domain, scalars: &[Scalar], flow: Flow, usual: Phase) -> Result<Opening> {
    let fluid = table.optional("fluid", |node| node.word(PHASES))?.unwrap_or(usual);
    let mut values = vec![None; scalars.len()];
    for (n, node) in table.optional("scalars", |node| scalar::named(node, scalars))?.unwrap_or_default() {
        values[n] = Some(value(node, domain)?);
    }
    Ok(Opening { flow, fluid, scalars: values })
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
    out.word("fluid", PHASES, opening.fluid);
    for (scalar, value) in scalars.iter().zip(&opening.scalars) {
        out.optional(&format!("scalars.{}", scalar.name), &value.clone().map(Condition::Value));
    }
}
