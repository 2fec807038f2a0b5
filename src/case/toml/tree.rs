//! TOML values that remember their name and where they were given.

use std::{fmt::Display, rc::Rc};

use toml_edit::{Document, Item, TableLike};

use super::source::{Origin, Source};
use super::spelling::likely_cause;
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Node {
    /// The dotted key, as `--set` takes it. Empty for the root.
    pub name: String,
    pub origin: Origin,
    pub value: Value,
}

#[derive(Clone)]
pub(crate) enum Value {
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

pub(crate) fn parse(source: Source) -> Result<Node> {
    let text = source.toml.clone();
    let file = Origin::File(Rc::new(source), None);
    let document = Document::parse(text).map_err(|e| {
        let place = file.at(e.span());
        place.error(format_args!("invalid TOML: {}", likely_cause(place.line().0).unwrap_or(e.message())))
    })?;
    Node::from_table(document.as_table(), file)
}

/// The spelling under which a key is read.
pub(crate) fn canonical(key: &str) -> &str {
    if key == "centre" { "center" } else { key }
}

impl Node {
    pub fn new(value: Value, origin: Origin) -> Self {
        Self { name: String::new(), origin, value }
    }

    fn from_table(table: &dyn TableLike, origin: Origin) -> Result<Self> {
        let mut entries = Vec::new();
        for (key, item) in table.iter() {
            let origin = origin.at(table.key(key).and_then(|key| key.span()));
            let name = canonical(key);
            if name != key && table.contains_key(name) {
                return Err(origin.error(format_args!("`{key}` and `{name}` are the same key; give one")));
            }
            let node = match item {
                Item::None => continue,
                Item::Value(value) => Self::from_value(value, origin)?,
                Item::Table(table) => Self::from_table(table, origin)?,
                Item::ArrayOfTables(tables) => {
                    let tables = tables.iter().map(|table| Self::from_table(table, origin.at(table.span())));
                    Self::new(Value::List(tables.collect::<Result<_>>()?), origin)
                }
            };
            entries.push((name.to_owned(), node));
        }
        Ok(Self::new(Value::Table(entries), origin))
    }

    pub fn from_value(value: &toml_edit::Value, origin: Origin) -> Result<Self> {
        use toml_edit::Value as Toml;
        let value = match value {
            Toml::Boolean(flag) => Value::Bool(*flag.value()),
            Toml::Integer(number) => Value::Integer(*number.value()),
            Toml::Float(number) => Value::Float(*number.value()),
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Datetime(date) => Value::Text(date.value().to_string()),
            Toml::Array(items) => {
                let items = items.iter().map(|item| Self::from_value(item, origin.at(item.span())));
                Value::List(items.collect::<Result<_>>()?)
            }
            Toml::InlineTable(table) => return Self::from_table(table, origin),
        };
        Ok(Self::new(value, origin))
    }

    pub fn child_name(&self, key: impl Display) -> String {
        join(&self.name, key)
    }

    /// Names this node and all below it, once the settings have given the tree its final shape.
    pub fn assign_names(&mut self, name: String) {
        match &mut self.value {
            Value::List(items) => items.iter_mut().enumerate().for_each(|(i, item)| item.assign_names(join(&name, i))),
            Value::Table(entries) => entries.iter_mut().for_each(|(key, item)| item.assign_names(join(&name, key))),
            _ => {}
        }
        self.name = name;
    }

    /// The setting that gave this value or a part of it.
    pub fn setting(&self) -> Option<&Origin> {
        match (&self.origin, &self.value) {
            (Origin::Setting(_), _) => Some(&self.origin),
            (_, Value::List(items)) => items.iter().find_map(Self::setting),
            (_, Value::Table(entries)) => entries.iter().find_map(|(_, item)| item.setting()),
            _ => None,
        }
    }

    /// An error whose `cause` follows the key's name: "must be positive".
    pub fn error(&self, cause: impl Display) -> Error {
        self.origin.error(format_args!("`{}` {cause}", self.name))
    }

    /// As [`Node::error`], for a value that does not fit with `others`. If a setting gave any, it takes the blame.
    pub fn conflict<'a>(&'a self, others: impl IntoIterator<Item = &'a Node>, cause: impl Display) -> Error {
        let origin = std::iter::once(self).chain(others).find_map(Self::setting).unwrap_or(&self.origin);
        origin.error(format_args!("`{}` {cause}", self.name))
    }
}

fn join(parent: &str, key: impl Display) -> String {
    if parent.is_empty() { key.to_string() } else { format!("{parent}.{key}") }
}
