//! The surface keys, shared by `[wetting]`, walls and solids.

use super::scalar;
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::value::rounded;
use crate::case::toml::writer::Writer;
use crate::case::{Condition, Domain, Formula, Scalar, Surface};

/// A surface that no key has changed.
pub(super) fn neutral(scalars: &[Scalar]) -> Surface {
    let scalars = vec![Condition::Flux(Formula::number(0.0)); scalars.len()];
    Surface {
        contact_angle: Formula::number(90.0),
        hysteresis: None,
        slip_length: 0.0,
        friction: 0.0,
        velocity: at_rest(),
        scalars,
    }
}

pub(super) fn read(table: &Table, domain: &Domain, scalars: &[Scalar], defaults: &Surface) -> Result<Surface> {
    let defaults = defaults.clone();
    let mut surface = Surface {
        contact_angle: table
            .optional("contact_angle", |node| node.timed_angle(domain))?
            .unwrap_or(defaults.contact_angle),
        hysteresis: hysteresis(table, domain, defaults.hysteresis)?,
        slip_length: table.optional("slip_length", Node::non_negative)?.unwrap_or(defaults.slip_length),
        friction: table.optional("friction", Node::non_negative)?.unwrap_or(defaults.friction),
        velocity: table.optional("velocity", |node| timed_velocity(node, domain))?.unwrap_or(defaults.velocity),
        scalars: defaults.scalars,
    };
    table.optional("scalars", |node| scalar::read_conditions(node, domain, scalars, &mut surface.scalars))?;
    Ok(surface)
}

pub(super) fn write(out: &mut Writer, surface: &Surface, scalars: &[Scalar]) {
    out.key("contact_angle", &surface.contact_angle);
    if let Some([advancing, receding]) = &surface.hysteresis {
        out.key("advancing_angle", advancing);
        out.key("receding_angle", receding);
    }
    out.key("slip_length", &surface.slip_length);
    out.key("friction", &surface.friction);
    out.vector("velocity", &surface.velocity);
    scalar::write_conditions(out, scalars, &surface.scalars);
}

/// A surface's own `contact_angle` overrides the hysteresis that it would inherit.
fn hysteresis(table: &Table, domain: &Domain, inherited: Option<[Formula; 2]>) -> Result<Option<[Formula; 2]>> {
    let nodes = ["advancing_angle", "receding_angle"].map(|key| table.get(key));
    let Some(given) = nodes[1].or(nodes[0]) else {
        return Ok(inherited.filter(|_| table.get("contact_angle").is_none()));
    };
    let angle = |n: usize, key: &str| match (nodes[n], &inherited) {
        (Some(node), _) => node.angle(domain),
        (None, Some(inherited)) => Ok(inherited[n].clone()),
        (None, None) => Err(table
            .misspelling_of(key)
            .unwrap_or_else(|| given.conflict(None, format_args!("needs `{key}` beside it")))),
    };
    let (advancing, receding) = (angle(0, "advancing_angle")?, angle(1, "receding_angle")?);
    let is_uniform = advancing.constant().and(receding.constant()).is_some();
    for position in domain.samples([0.0; 3]).take(if is_uniform { 1 } else { usize::MAX }) {
        let (most, least) = (advancing.at(position), receding.at(position));
        if least > most + 1e-9 {
            let place =
                if is_uniform { String::new() } else { format!(" at {:?}", &position.map(rounded)[..domain.dim]) };
            let (most, least) = (rounded(most), rounded(least));
            let cause = format_args!("puts the receding angle ({least}) above the advancing one ({most}){place}");
            return Err(given.conflict(nodes[0], cause));
        }
    }
    Ok(Some([advancing, receding]))
}

pub(super) fn velocity(node: &Node, domain: &Domain) -> Result<[Formula; 3]> {
    node.per_axis(domain.dim, Formula::number(0.0), |component| component.formula(domain))
}

pub(super) fn timed_velocity(node: &Node, domain: &Domain) -> Result<[Formula; 3]> {
    node.per_axis(domain.dim, Formula::number(0.0), |component| component.timed(domain))
}

pub(super) fn at_rest() -> [Formula; 3] {
    [0.0; 3].map(Formula::number)
}
