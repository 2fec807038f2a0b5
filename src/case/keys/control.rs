//! `[time]` and `[output]`.

use super::display::{self, Scene};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::{Toml, Writer};
use crate::case::{Cadence, Case, Display, Domain, Output, Time};

/// The most outputs of one kind that an interval may give, and what they are called.
type Limit = (f64, &'static str);
const FILES: Limit = (1e5, "files");
const ROWS: Limit = (1e8, "rows");
const CHECKPOINT_SECONDS: f64 = 600.0;

pub(super) fn read(root: &Table, scene: &Scene) -> Result<(Time, Output, Display)> {
    let (given, has_stages) =
        (root.get("time"), root.get("stage").is_some_and(|it| it.list().is_none_or(|all| !all.is_empty())));
    if given.is_none() && !has_stages {
        let missing = root.node.origin.error("the case needs the table [time], with `end` or `steps`");
        return Err(root.misspelling_of("time").unwrap_or(missing));
    }
    let time_node = given.unwrap_or(root.node);
    let time = root.section("time", |table| {
        Ok(Time {
            end: table.optional("end", Node::positive)?,
            steps: table.optional("steps", Node::count)?,
            step: table.optional("step", Node::positive)?,
            steady: table.optional("steady", steady)?,
        })
    })?;
    if time.end.is_none() && time.steps.is_none() && !has_stages {
        return Err(time_node.error("needs `end` or `steps`, to say when to stop"));
    }
    let (output, display) = root.section("output", |table| {
        let display = display::read(table, scene)?;
        let read = |key, limit| table.get(key).map_or(Ok(Cadence::Default), |n| cadence(n, limit, &time, time_node));
        let output = Output {
            series: read("series", ROWS)?,
            fields: read("fields", FILES)?,
            frames: read("frames", FILES)?,
            checkpoint: table.get("checkpoint").map_or(Ok(Some(CHECKPOINT_SECONDS)), checkpoint)?,
        };
        Ok((output, display))
    })?;
    Ok((time, output, display))
}

/// As `Domain::span`. Formulas need it before `[time]` is read and checked.
pub(super) fn span(root: &Table, stage: Option<[f64; 2]>) -> [f64; 2] {
    fn entry<'a>(node: &'a Node, key: &str) -> Option<&'a Node> {
        let Value::Table(entries) = &node.value else { return None };
        entries.iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }
    let given = |key| entry(root.node, "time").and_then(|time| entry(time, key)?.positive().ok());
    // Stages stand in for the case that they are made from.
    let has_stages = entry(root.node, "stage").and_then(Node::list).is_some_and(|stages| !stages.is_empty());
    let [start, end] = stage.unwrap_or([0.0, if has_stages { 0.0 } else { f64::INFINITY }]);
    let counted = given("steps").zip(given("step")).map(|(steps, step)| steps * step).filter(|_| stage.is_none());
    let end = [given("end"), counted].into_iter().flatten().fold(end, f64::min);
    [start, if end.is_finite() { end.max(start) } else { Domain::ENDLESS }]
}

pub(super) fn write(out: &mut Writer, case: &Case) {
    out.section("time");
    out.optional("end", &case.time.end);
    out.optional("steps", &case.time.steps);
    out.optional("step", &case.time.step);
    out.optional("steady", &case.time.steady);
    out.section("output");
    out.key("series", &case.output.series);
    out.key("fields", &case.output.fields);
    out.key("frames", &case.output.frames);
    out.key("checkpoint", &case.output.checkpoint.map_or(Cadence::Never, Cadence::Every));
}

pub(super) fn steady(node: &Node) -> Result<f64> {
    node.number_that("between 0 and 1", |tolerance| tolerance > 0.0 && tolerance < 1.0)
}

fn checkpoint(node: &Node) -> Result<Option<f64>> {
    if let Ok(wanted) = node.flag() {
        return Ok(wanted.then_some(CHECKPOINT_SECONDS));
    }
    node.positive().map(Some).map_err(|_| node.expected("a positive number of seconds between checkpoints, or false"))
}

fn cadence(node: &Node, (most, what): Limit, time: &Time, time_node: &Node) -> Result<Cadence> {
    if let Ok(wanted) = node.flag() {
        return Ok(if wanted { Cadence::Default } else { Cadence::Never });
    }
    let interval = node.positive().map_err(|_| node.expected("a positive time between outputs, or false"))?;
    let steps = time.steps.map(|steps| steps as f64);
    let duration = [time.end, steps.zip(time.step).map(|(steps, step)| steps * step)].into_iter().flatten();
    let Some(duration) = duration.reduce(f64::min) else { return Ok(Cadence::Every(interval)) };
    // No step writes twice.
    let count = (duration / interval).round().min(steps.unwrap_or(f64::INFINITY));
    if count > most {
        let cause = format_args!("would write {count:.2e} {what}, and the most is {most}; it is the time between them");
        return Err(node.conflict([time_node], cause));
    }
    Ok(Cadence::Every(interval))
}

impl Toml for Cadence {
    fn toml(&self) -> String {
        match self {
            Self::Default => true.toml(),
            Self::Never => false.toml(),
            Self::Every(interval) => interval.toml(),
        }
    }
}
