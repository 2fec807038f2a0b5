//! `[[stage]]`. Each stage's settings are made on the tree, which is then read as a case of its own.

use std::path::Path;

use super::control;
use crate::Result;
use crate::case::toml::settings;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::{Toml, Writer};
use crate::case::{Cadence, Case, Changes, Stage};

/// They say when the run or a stage ends.
const FIXED: [&str; 4] = ["stage", "time.end", "time.steps", "time.steady"];

/// `base` is what `root` gives without them.
pub(in crate::case) fn read(root: &Node, base: &Case, folder: &Path) -> Result<Vec<Stage>> {
    let Some((_, list)) = entries(root)?.iter().find(|(key, _)| key == "stage") else { return Ok(Vec::new()) };
    let nodes = list.list().ok_or_else(|| list.error("must be a list of tables, each headed [[stage]]"))?;
    let (mut tree, mut before, mut stages) = (root.clone(), base.to_toml(), Vec::new());
    let mut start = [0.0; 2];
    for (number, node) in (1..).zip(nodes) {
        let (mut set, mut until) = (Vec::new(), Vec::new());
        let (duration, steady) = node.table(|table| {
            table.optional("set", |node| gather(node, "", &mut set))?;
            for (column, value) in table.optional("until", entries)?.unwrap_or_default() {
                until.push((column.clone(), value.number()?));
            }
            Ok((table.optional("duration", Node::positive)?, table.optional("steady", control::steady)?))
        })?;
        let (steady, is_capped) = (steady.or(base.time.steady), base.time.end.is_some() || base.time.steps.is_some());
        if duration.or(steady).is_none() && until.is_empty() && !(is_capped && number == nodes.len()) {
            return Err(node.conflict(None, "needs `duration`, `steady` or `until`, to say when it ends"));
        }
        set.iter().try_for_each(|(key, value)| settings::place(&mut tree, key, value.clone()))?;
        tree.assign_names(String::new());
        // At the earliest and at the latest.
        let sure = duration.filter(|_| steady.is_none() && until.is_empty());
        let end = [start[0] + sure.unwrap_or(0.0), start[1] + duration.unwrap_or(f64::INFINITY)];
        let mut case = tree.table(|table| super::read(table, folder, Some([start[0], end[1]])))?;
        start = end;
        let now = case.to_toml();
        let changes = Changes::between(&before, &now).expect("a case is written as TOML");
        if let Some(cause) = changes.refusal() {
            return Err(node.conflict(None, format_args!("may set only what a resume may change, but {cause}")));
        }
        (before, case.stage, case.time.steady) = (now, Some(number), steady);
        let set = set.into_iter().map(|(key, value)| (key, text(&value))).collect();
        stages.push(Stage { case, set, written: changes.settings(), duration, until });
    }
    pace_output(&mut stages);
    Ok(stages)
}

/// Stages of known length get the default numbers of rows and frames, as if the run had an end.
fn pace_output(stages: &mut [Stage]) {
    let length = |it: &Stage| it.duration.filter(|_| it.until.is_empty() && it.case.time.steady.is_none());
    let Some(whole) = stages.iter().map(length).sum::<Option<f64>>() else { return };
    for Stage { case, .. } in stages.iter_mut().filter(|it| it.case.time.end.is_none() && it.case.time.step.is_none()) {
        for (cadence, parts) in [(&mut case.output.series, 200.0), (&mut case.output.frames, 50.0)] {
            if *cadence == Cadence::Default {
                *cadence = Cadence::Every(whole / parts);
            }
        }
    }
}

fn entries(node: &Node) -> Result<&[(String, Node)]> {
    if let Value::Table(entries) = &node.value { Ok(entries) } else { Err(node.expected("a table")) }
}

/// A key in quotes replaces what it names. Without them TOML makes tables of its parts, and those are followed down.
fn gather(node: &Node, prefix: &str, set: &mut Vec<(String, Node)>) -> Result<()> {
    for (name, value) in entries(node)? {
        let key = format!("{prefix}{name}");
        if matches!(value.value, Value::Table(_)) && !name.contains(['.', '[']) {
            gather(value, &format!("{key}."), set)?;
        } else if !settings::is_key(&key) {
            return Err(value.error("must be a key as --set takes it, such as \"boundary.x_min.value\""));
        } else if FIXED.iter().any(|&fixed| key == fixed || key.split(['.', '[']).next() == Some(fixed)) {
            return Err(value.error("cannot be set by a stage, which has `duration`, `steady` and `until`"));
        } else {
            set.push((key, value.clone()));
        }
    }
    Ok(())
}

fn text(node: &Node) -> String {
    match &node.value {
        Value::Bool(flag) => flag.toml(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.toml(),
        Value::Text(text) => text.toml(),
        Value::List(items) => format!("[{}]", items.iter().map(text).collect::<Vec<_>>().join(", ")),
        Value::Table(entries) => {
            let entries: Vec<_> = entries.iter().map(|(key, value)| format!("{key} = {}", text(value))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
    }
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    for stage in &case.stages {
        out.entry("stage");
        stage.written.iter().for_each(|(key, value)| out.line(&format!("set.{}", key.toml()), value));
        out.optional("duration", &stage.duration);
        out.optional("steady", &stage.case.time.steady);
        stage.until.iter().for_each(|(column, value)| out.key(&format!("until.{}", column.toml()), value));
    }
}
