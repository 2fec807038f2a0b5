//! `[initial]`, `[[drop]]` and `[[bubble]]`.

use std::path::{Path, PathBuf};

use super::{fluids::needs_ambient, shape, surface};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::Writer;
use crate::case::words::{FACES, PHASES};
use crate::case::{Case, Domain, Drained, Initial, InitialPhase, Phase};

pub(super) fn read(root: &Table, domain: &Domain, folder: &Path, two_phase: bool) -> Result<Initial> {
    let mut own_velocities = Vec::new();
    let mut body = |table: &Table| {
        let region = shape::read(table, domain, folder)?;
        own_velocities.push(table.optional("velocity", |node| surface::velocity(node, domain))?);
        Ok(region)
    };
    let (drops, bubbles) = (root.each("drop", &mut body)?, root.each("bubble", &mut body)?);
    let region = ["drop", "bubble"].into_iter().find_map(|key| root.get(key)?.list()?.first());
    root.section("initial", |table| {
        let default_fill = if two_phase { Phase::Ambient } else { Phase::Liquid };
        let fill = table.optional("fill", |node| node.word(PHASES))?.unwrap_or(default_fill);
        let (formula, drained) = (table.get("phase"), table.get("drained"));
        let whole = formula.or(drained);
        if !two_phase && let Some(node) = region.or(whole).or(table.get("fill").filter(|_| fill != Phase::Liquid)) {
            return Err(needs_ambient(root, node));
        }
        if let Some((node, other)) = whole.zip(region.or(table.get("fill")).or(formula.and(drained))) {
            let cause = format_args!("replaces drops, bubbles and `fill`, so it cannot go with `{}`", other.name);
            return Err(node.conflict([other], cause));
        }
        let phase = match (formula, drained) {
            (Some(node), _) if matches!(node.value, Value::Table(_)) => {
                InitialPhase::File(node.table(|table| table.required("path")?.files(folder))?)
            }
            (Some(node), _) => InitialPhase::Formula(node.formula(domain)?),
            (_, Some(node)) if domain.is_axisymmetric => {
                return Err(node.conflict(None, "is not for an axisymmetric case; place the fluid with [[drop]]"));
            }
            (_, Some(node)) => InitialPhase::Drained(node.table(|table| read_drained(table, domain))?),
            _ => InitialPhase::Regions { fill, drops, bubbles },
        };
        let (velocity, velocity_files) = match table.get("velocity") {
            Some(node) if matches!(node.value, Value::Table(_)) => (surface::at_rest(), files(node, domain, folder)?),
            Some(node) => (surface::velocity(node, domain)?, Vec::new()),
            None => (surface::at_rest(), Vec::new()),
        };
        Ok(Initial { phase, velocity, velocity_files, own_velocities })
    })
}

fn files(node: &Node, domain: &Domain, folder: &Path) -> Result<Vec<PathBuf>> {
    node.table(|table| {
        let node = table.required("path")?;
        let items = node.list().filter(|items| items.len() == domain.dim);
        let items =
            items.ok_or_else(|| node.expected(format_args!("a list of {} files, one for each axis", domain.dim)))?;
        items.iter().map(|item| item.files(folder)).collect()
    })
}

fn read_drained(table: &Table, domain: &Domain) -> Result<Drained> {
    Ok(Drained {
        saturation: table.required("saturation")?.number_that("from 0 to 1", |share| (0.0..=1.0).contains(&share))?,
        fluid: table.optional("fluid", |node| node.word(PHASES))?.unwrap_or(Phase::Liquid),
        from: table.optional("from", |node| node.word(&FACES[..2 * domain.dim]))?,
    })
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    out.section("initial");
    match &case.initial.velocity_files[..] {
        [] => out.vector("velocity", &case.initial.velocity),
        paths => out.key("velocity.path", &Vec::from_iter(paths.iter().map(|path| path.display().to_string()))[..]),
    }
    match &case.initial.phase {
        InitialPhase::File(path) => out.key("phase.path", &*path.to_string_lossy()),
        InitialPhase::Formula(formula) => out.key("phase", formula),
        InitialPhase::Drained(drained) => {
            out.key("drained.saturation", &drained.saturation);
            out.word("drained.fluid", PHASES, drained.fluid);
            drained.from.into_iter().for_each(|face| out.word("drained.from", FACES, face));
        }
        InitialPhase::Regions { fill, drops, bubbles } => {
            out.word("fill", PHASES, *fill);
            let mut velocities = case.initial.own_velocities.iter();
            for (name, regions) in [("drop", drops), ("bubble", bubbles)] {
                for region in regions {
                    out.entry(name);
                    shape::write(out, region);
                    velocities.next().into_iter().flatten().for_each(|velocity| out.vector("velocity", velocity));
                }
            }
        }
    }
}
