//! `[initial]`, `[[drop]]` and `[[bubble]]`.

use std::path::Path;

use super::{fluids::needs_ambient, shape, surface};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::writer::Writer;
use crate::case::words::PHASES;
use crate::case::{Case, Domain, Initial, InitialPhase, Phase};

pub(super) fn read(root: &Table, domain: &Domain, folder: &Path, two_phase: bool) -> Result<Initial> {
    let drops = root.each("drop", |table| shape::read(table, domain, folder))?;
    let bubbles = root.each("bubble", |table| shape::read(table, domain, folder))?;
    let region = ["drop", "bubble"].into_iter().find_map(|key| root.get(key)?.list()?.first());
    root.section("initial", |table| {
        let default_fill = if two_phase { Phase::Ambient } else { Phase::Liquid };
        let fill = table.optional("fill", |node| node.word(PHASES))?.unwrap_or(default_fill);
        let formula = table.get("phase");
        if !two_phase && let Some(node) = region.or(formula).or(table.get("fill").filter(|_| fill != Phase::Liquid)) {
            return Err(needs_ambient(root, node));
        }
        let phase = match (formula, region.or(table.get("fill"))) {
            (Some(node), Some(other)) => {
                let cause = format_args!("replaces drops, bubbles and `fill`, so it cannot go with `{}`", other.name);
                return Err(node.conflict([other], cause));
            }
            (Some(node), None) => InitialPhase::Formula(node.formula(domain)?),
            (None, _) => InitialPhase::Regions { fill, drops, bubbles },
        };
        let velocity = table.optional("velocity", |node| surface::velocity(node, domain))?;
        Ok(Initial { phase, velocity: velocity.unwrap_or_else(surface::at_rest) })
    })
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    out.section("initial");
    out.vector("velocity", &case.initial.velocity);
    match &case.initial.phase {
        InitialPhase::Formula(formula) => out.key("phase", formula),
        InitialPhase::Regions { fill, drops, bubbles } => {
            out.word("fill", PHASES, *fill);
            for (name, regions) in [("drop", drops), ("bubble", bubbles)] {
                for region in regions {
                    out.entry(name);
                    shape::write(out, region);
                }
            }
        }
    }
}
