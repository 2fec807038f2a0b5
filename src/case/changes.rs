//! How a case differs from that of a checkpoint or of the stage before, and whether the run can go on.

use std::collections::{BTreeMap, BTreeSet};

use toml_edit::{DocumentMut, Item, TableLike};

use super::catalogue::is_surface_key;

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// The equations are the same.
    None,
    Laws,
    /// The state would not fit. It holds what the key is a part of.
    Refused(&'static str),
}

struct Change {
    key: String,
    /// Before and now.
    values: [Option<String>; 2],
}

impl Change {
    fn effect(&self) -> Effect {
        let is_given_twice = self.values.iter().all(Option::is_some);
        match self.key.split('.').collect::<Vec<_>>()[..] {
            ["title" | "output", ..] | ["time", "end" | "steps" | "steady"] | ["solver", "tolerance"] => Effect::None,
            // A file may move. What it holds is checked cell by cell.
            [.., "path"] => Effect::None,
            ["domain", "size" | "cells" | "origin" | "axisymmetric"] => Effect::Refused("grid"),
            ["solid", _, key, ..] if !is_surface_key(key) => Effect::Refused("geometry"),
            ["boundary", _] | ["boundary", _, "type"] => Effect::Refused("geometry"),
            ["initial" | "drop" | "bubble", ..] | ["scalar", _, "initial"] => Effect::Refused("starting state"),
            ["solver", "scheme" | "walls" | "flow"] | ["interface", "preserve_volume" | "free_energy"] => {
                Effect::Refused("method")
            }
            ["scalar", _, "name"] => Effect::Refused("set of fields"),
            ["ambient", _] if !is_given_twice => Effect::Refused("set of fields"),
            // The solver chooses it during the set-up.
            ["interface", "mobility"] if !is_given_twice => Effect::None,
            _ => Effect::Laws,
        }
    }

    fn span(&self) -> String {
        let [before, now] = self.values.each_ref().map(|value| value.as_deref().unwrap_or("nothing"));
        format!("from {before} to {now}")
    }
}

pub(crate) struct Changes {
    all: Vec<Change>,
    /// The values of the later case.
    now: BTreeMap<String, String>,
}

impl Changes {
    /// Of two cases with their defaults filled in. `None` if one is not TOML.
    pub fn between(before: &str, now: &str) -> Option<Self> {
        let [before, now] = [before, now].map(|text| {
            let mut values = BTreeMap::new();
            flatten(text.parse::<DocumentMut>().ok()?.as_table(), "", &mut values);
            Some(values)
        });
        let (before, now) = (before?, now?);
        let keys: BTreeSet<&String> = before.keys().chain(now.keys()).collect();
        let change = |key: &String| Change { key: key.clone(), values: [&before, &now].map(|it| it.get(key).cloned()) };
        let all = keys.into_iter().map(change).filter(|change| change.values[0] != change.values[1]).collect();
        Some(Self { all, now })
    }

    /// Why the run cannot go on, if it cannot.
    pub fn refusal(&self) -> Option<String> {
        let refused = self.all.iter().filter_map(|change| match change.effect() {
            Effect::Refused(what) => Some((what, change)),
            _ => None,
        });
        // Another grid brings other changes with it.
        let (what, change) = refused.min_by_key(|&(what, _)| what != "grid")?;
        Some(format!("the {what} has changed, with `{}` {}", change.key, change.span()))
    }

    /// Keys and values that turn the earlier case into the later. A table that has lost a key is set whole.
    pub fn settings(&self) -> BTreeMap<String, String> {
        let table = |key: &str| key.split('.').take(key.matches('.').count().min(2)).collect::<Vec<_>>().join(".");
        let lost: BTreeSet<_> = self.all.iter().filter(|it| it.values[1].is_none()).map(|it| table(&it.key)).collect();
        let whole = |name: &String| {
            let entry =
                |(key, value): (&String, _)| Some(format!("{} = {value}", key.strip_prefix(&format!("{name}."))?));
            (name.clone(), format!("{{ {} }}", self.now.iter().filter_map(entry).collect::<Vec<_>>().join(", ")))
        };
        let single = self.all.iter().filter(|change| !lost.contains(&table(&change.key)));
        single.filter_map(|it| Some((it.key.clone(), it.values[1].clone()?))).chain(lost.iter().map(whole)).collect()
    }

    /// The changes to the equations, if there are any. Keys that changed alike are named together.
    pub fn note(&self) -> Option<String> {
        let mut groups: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for change in self.all.iter().filter(|change| change.effect() == Effect::Laws) {
            groups.entry(change.span()).or_default().push(format!("`{}`", change.key));
        }
        let notes: Vec<String> = groups.iter().map(|(span, keys)| format!("{} {span}", keys.join(", "))).collect();
        (!notes.is_empty()).then(|| notes.join("; "))
    }
}

/// Each value's text, under its key as `--set` writes it.
fn flatten(table: &dyn TableLike, prefix: &str, values: &mut BTreeMap<String, String>) {
    for (key, item) in table.iter() {
        if let Some(table) = item.as_table_like() {
            flatten(table, &format!("{prefix}{key}."), values);
        } else if let Item::ArrayOfTables(tables) = item {
            tables.iter().enumerate().for_each(|(n, table)| flatten(table, &format!("{prefix}{key}.{n}."), values));
        } else {
            values.insert(format!("{prefix}{key}"), item.to_string().trim().to_owned());
        }
    }
}
