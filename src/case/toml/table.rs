//! Reads the keys of one table, and refuses those that nothing asked for.

use std::{cell::RefCell, fmt::Display};

use super::source::echo;
use super::tree::{Node, Value};
use crate::case::catalogue::{CASE, Form, Key};
use crate::case::words::{closest, distance};
use crate::{Error, Result};

pub(crate) struct Table<'a> {
    pub node: &'a Node,
    entries: &'a [(String, Node)],
    /// What the catalogue allows here. Which of them apply may depend on the others, as a shape's do.
    listed: &'static [Key],
    asked: RefCell<Vec<&'static str>>,
}

impl Node {
    /// Reads this table with `read`, then refuses any key that it did not ask for.
    pub fn table<T>(&self, read: impl FnOnce(&Table) -> Result<T>) -> Result<T> {
        let Value::Table(entries) = &self.value else { return Err(self.expected("a table")) };
        let listed = CASE.at(&self.name).map(Form::keys).unwrap_or_default();
        let table = Table { node: self, entries, listed, asked: RefCell::default() };
        let result = read(&table)?;
        table.refuse_unknown()?;
        #[cfg(test)]
        crate::case::tests::note_asked(table.listed, &table.asked.borrow());
        Ok(result)
    }
}

impl<'a> Table<'a> {
    /// Looks a key up, which makes it a known key of this table.
    pub fn get(&self, key: &'static str) -> Option<&'a Node> {
        let is_listed = || self.listed.iter().any(|it| it.name == key);
        assert!(!cfg!(test) || is_listed(), "`{}` is not in catalogue.rs", self.node.child_name(key));
        let mut asked = self.asked.borrow_mut();
        if !asked.contains(&key) {
            asked.push(key);
        }
        self.entries.iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn required(&self, key: &'static str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| {
            self.misspelling_of(key).unwrap_or_else(|| match self.node.name.as_str() {
                "" => self.node.origin.error(format_args!("the case needs the table [{key}]")),
                _ => self.node.conflict(None, format_args!("needs `{key}`")),
            })
        })
    }

    pub fn optional<T>(&self, key: &'static str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// Reads `[key]`. An absent table reads as an empty one.
    pub fn section<T>(&self, key: &'static str, read: impl FnOnce(&Table) -> Result<T>) -> Result<T> {
        if let Some(node) = self.get(key) {
            return node.table(read);
        }
        Node { name: self.node.child_name(key), origin: self.node.origin.clone(), value: Value::Table(Vec::new()) }
            .table(read)
    }

    /// Reads every `[[key]]`.
    pub fn each<T>(&self, key: &'static str, mut read: impl FnMut(&Table) -> Result<T>) -> Result<Vec<T>> {
        match self.get(key) {
            None => Ok(Vec::new()),
            Some(Node { value: Value::List(items), .. }) => items.iter().map(|item| item.table(&mut read)).collect(),
            Some(node) => Err(node.error(format_args!("must be a list of tables, each headed [[{key}]]"))),
        }
    }

    /// Call this before a check across keys, so that a typo is reported and not its consequence.
    pub fn refuse_unknown(&self) -> Result<()> {
        let Some((key, node)) = self.unread().next() else { return Ok(()) };
        let asked = self.asked.borrow();
        Err(match closest(key, asked.iter().copied()) {
            Some(known) => unknown(node, format_args!("did you mean `{known}`?")),
            None => unknown(node, format_args!("the keys here are {}{}", asked.join(", "), self.home_of(key))),
        })
    }

    /// The error for a key that looks like the absent `key`. The test is strict, since valid keys may be unread yet.
    pub fn misspelling_of(&self, key: &str) -> Option<Error> {
        let (_, node) = self.unread().find(|(name, _)| distance(name, key) <= (key.len() / 4).max(1))?;
        Some(unknown(node, format_args!("did you mean `{key}`?")))
    }

    /// Where else a key belongs, since a forgotten heading leaves it in the table above.
    fn home_of(&self, key: &str) -> String {
        let has_key = |keys: &[Key]| keys.iter().any(|it| it.name == key);
        let home = CASE.keys().iter().find(|table| has_key(table.form.keys())).filter(|_| !has_key(self.listed));
        home.map_or(String::new(), |table| format!(", and `{key}` belongs under [{}]", table.name))
    }

    fn unread(&self) -> impl Iterator<Item = &'a (String, Node)> {
        self.entries.iter().filter(|(key, _)| !self.asked.borrow().contains(&key.as_str()))
    }
}

fn unknown(node: &Node, hint: impl Display) -> Error {
    node.origin.error(format_args!("unknown key `{}`; {hint}", echo(&node.name)))
}
