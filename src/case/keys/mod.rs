//! The keys of a case. Each file reads one group of tables, and writes it back.

mod boundary;
mod control;
mod display;
mod domain;
mod fluids;
mod image;
mod initial;
mod mesh;
mod opening;
mod scalar;
mod shape;
mod solver;
pub(super) mod stage;
mod surface;

use std::path::Path;

use super::toml::table::Table;
use super::toml::tree::Node;
use super::toml::writer::Writer;
use super::{Case, Scheme, Solid};
use crate::Result;

/// `stage` is the earliest start and the latest end of the stage that this is the case of.
pub(super) fn read(root: &Table, folder: &Path, stage: Option<[f64; 2]>) -> Result<Case> {
    let title = root.optional("title", title)?;
    let doubt = root.get("title").and_then(|node| node.origin.doubt());
    let warnings = doubt.iter().map(|doubt| format!("the title may be garbled: {doubt}")).collect();
    let domain = root.required("domain")?.table(|table| domain::read(table, control::span(root, stage)))?;
    let solver = root.section("solver", |table| solver::read(table, &domain))?;
    let (liquid, two_phase) = fluids::read(root, &domain, solver.scheme)?;
    let scalars = scalar::read(root, &domain)?;
    let wetting =
        root.section("wetting", |table| surface::read(table, &domain, &scalars, &surface::neutral(&scalars)))?;
    let boundary =
        root.section("boundary", |table| boundary::read(table, &domain, &scalars, &wetting, root.get("wetting")))?;
    opening::check_plates(root, &boundary, two_phase.is_some(), solver.scheme)?;
    let solids = root.each("solid", |table| {
        Ok(Solid {
            region: shape::read(table, &domain, folder)?,
            surface: surface::read(table, &domain, &scalars, &wetting)?,
        })
    })?;
    let initial = initial::read(root, &domain, folder, two_phase.is_some())?;
    let phase = two_phase.is_some().then_some(&initial.phase);
    let scene = display::Scene { domain: &domain, boundary: &boundary, scalars: &scalars, phase };
    let (time, output, display) = control::read(root, &scene)?;
    let case = Case {
        title,
        domain,
        liquid,
        two_phase,
        boundary,
        solids,
        initial,
        scalars,
        time,
        solver,
        output,
        display,
        stages: Vec::new(),
        stage: None,
        has_old_solids: false,
        warnings,
        recipe: Default::default(),
    };
    match root.get("solver").filter(|_| case.solver.scheme != Scheme::Conservative && case.is_timed()) {
        Some(node) => Err(node.conflict(None, "must have the default `scheme` where a formula has `t`")),
        None => Ok(case),
    }
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    out.optional("title", &case.title);
    domain::write(out, &case.domain);
    fluids::write(out, case);
    boundary::write(out, case);
    for solid in &case.solids {
        out.entry("solid");
        shape::write(out, &solid.region);
        surface::write(out, &solid.surface, &case.scalars);
    }
    initial::write(out, case);
    scalar::write(out, &case.scalars);
    solver::write(out, &case.solver);
    control::write(out, case);
    display::write(out, case);
    stage::write(out, case);
}

fn title(node: &Node) -> Result<String> {
    let title = node.text()?.trim();
    if title.contains(['\n', '\r']) {
        return Err(node.error("must be one line"));
    }
    // It is printed, and a terminal would obey these.
    Ok(title.replace(|c: char| c.is_control() || c == '\u{a0}', " ").trim().into())
}
