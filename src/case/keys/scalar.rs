//! `[[scalar]]`, and the surface key `scalars.NAME`.

use crate::Result;
use crate::case::toml::source::echo;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value, canonical};
use crate::case::toml::writer::{Toml, Writer};
use crate::case::words::closest;
use crate::case::{Condition, Domain, Formula, Scalar};

/// The other arrays of a field file.
const TAKEN: [&str; 5] = ["phase", "velocity", "pressure", "fluid_fraction", "TimeValue"];
const MAX_SCALARS: usize = 64;

pub(super) fn read(root: &Table, domain: &Domain) -> Result<Vec<Scalar>> {
    let mut names: Vec<String> = Vec::new();
    root.each("scalar", |table| {
        if names.len() == MAX_SCALARS {
            return Err(table.node.conflict(None, format_args!("is one too many; the most is {MAX_SCALARS} scalars")));
        }
        let name = name(table.required("name")?, &names)?;
        names.push(name.clone());
        Ok(Scalar {
            name,
            diffusivity: table.required("diffusivity")?.non_negative()?,
            initial: table.optional("initial", |node| node.formula(domain))?.unwrap_or(Formula::number(0.0)),
        })
    })
}

pub(super) fn write(out: &mut Writer, scalars: &[Scalar]) {
    for scalar in scalars {
        out.entry("scalar");
        out.key("name", &scalar.name);
        out.key("diffusivity", &scalar.diffusivity);
        out.key("initial", &scalar.initial);
    }
}

/// A name stands unquoted in TOML, XML and CSV.
fn name(node: &Node, earlier: &[String]) -> Result<String> {
    let name = node.text()?;
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || name.contains(|c: char| !c.is_ascii_alphanumeric() && c != '_')
    {
        return Err(node.expected("a letter from a to z or A to Z, then such letters, digits or `_`"));
    }
    if TAKEN.contains(&name) {
        return Err(
            node.error(format_args!("cannot be \"{name}\": the field files already have an array of that name"))
        );
    }
    // `NAME_min` would be the column of an open face.
    let measure = ["_x", "_y", "_z"].iter().find_map(|axis| name.strip_suffix(axis));
    if matches!(measure, Some("pressure" | "flow_rate" | "liquid_flow_rate")) {
        return Err(node.error(format_args!("cannot be \"{name}\": series.csv already has columns of that name")));
    }
    if earlier.iter().any(|other| canonical(other) == canonical(name)) {
        return Err(node.error(format_args!("repeats \"{}\": each scalar needs a name of its own", echo(name))));
    }
    Ok(name.into())
}

/// Replaces those of a surface's `conditions` that its table `scalars` names.
pub(super) fn read_conditions(
    node: &Node,
    domain: &Domain,
    scalars: &[Scalar],
    conditions: &mut [Condition],
) -> Result<()> {
    for (n, node) in named(node, scalars)? {
        conditions[n] = condition(node, domain)?;
        if scalars[n].diffusivity == 0.0 && !conditions[n].is_closed() {
            return Err(
                node.conflict(None, "needs a positive `diffusivity`: only diffusion carries a scalar from a wall")
            );
        }
    }
    Ok(())
}

/// The entries of a table `scalars`, each with its scalar's number.
pub(super) fn named<'a>(node: &'a Node, scalars: &[Scalar]) -> Result<Vec<(usize, &'a Node)>> {
    let Value::Table(entries) = &node.value else {
        return Err(node.expected("a table, as in `scalars.NAME = { value = 1 }`"));
    };
    let number = |(key, node): &'a (String, Node)| {
        let unknown = || match closest(key, scalars.iter().map(|scalar| scalar.name.as_str())) {
            Some(name) => node.error(format_args!("names no [[scalar]]; did you mean `{name}`?")),
            None => node.error(format_args!("names no [[scalar]]; add one with name = \"{}\"", echo(key))),
        };
        scalars.iter().position(|scalar| canonical(&scalar.name) == key).map(|n| (n, node)).ok_or_else(unknown)
    };
    entries.iter().map(number).collect()
}

pub(super) fn write_conditions(out: &mut Writer, scalars: &[Scalar], conditions: &[Condition]) {
    for (scalar, condition) in scalars.iter().zip(conditions) {
        out.key(&format!("scalars.{}", scalar.name), condition);
    }
}

pub(super) fn condition(node: &Node, domain: &Domain) -> Result<Condition> {
    const FORMS: &str = "{ value = v }, { flux = q } or { transfer = k, value = v }";
    if !matches!(node.value, Value::Table(_)) {
        return Err(node.expected(FORMS));
    }
    node.table(|table| {
        let value = table.optional("value", |node| node.formula(domain))?;
        let flux = table.optional("flux", |node| node.formula(domain))?;
        let transfer = table.optional("transfer", Node::non_negative)?;
        table.refuse_unknown()?;
        match (value, flux, transfer) {
            (Some(value), None, None) => Ok(Condition::Value(value)),
            (None, Some(flux), None) => Ok(Condition::Flux(flux)),
            (Some(value), None, Some(transfer)) => Ok(Condition::Transfer { transfer, value }),
            _ => Err(node.conflict(None, format_args!("must be {FORMS}"))),
        }
    })
}

impl Toml for Condition {
    fn toml(&self) -> String {
        match self {
            Self::Value(value) => format!("{{ value = {} }}", value.toml()),
            Self::Flux(flux) => format!("{{ flux = {} }}", flux.toml()),
            Self::Transfer { transfer, value } => {
                format!("{{ transfer = {}, value = {} }}", transfer.toml(), value.toml())
            }
        }
    }
}
