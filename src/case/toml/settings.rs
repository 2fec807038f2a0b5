//! `--set KEY=VALUE`: edits to the tree, made before any key is read.

use super::source::Origin;
use super::spelling::{mend, mend_paths};
use super::tree::{Node, Value, canonical};
use crate::Result;

const MAX_KEY_PARTS: usize = 16;

pub(crate) fn apply(root: &mut Node, setting: &str) -> Result<()> {
    let origin = Origin::Setting(setting.into());
    let setting = mend_paths(setting);
    let malformed = || origin.error("expected KEY=VALUE, such as wetting.contact_angle=60 or solid.0.radius=2");
    let (key, text) = setting.split_once('=').ok_or_else(malformed)?;
    if text.trim().is_empty() || !is_key(key) {
        return Err(malformed());
    }
    place(root, key, value(text.trim(), &origin)?)
}

fn parts(key: &str) -> Vec<String> {
    key.replace('[', ".").replace(']', "").split('.').map(|part| canonical(part.trim()).into()).collect()
}

pub(crate) fn is_key(key: &str) -> bool {
    parts(key).len() <= MAX_KEY_PARTS && !parts(key).iter().any(String::is_empty)
}

/// Replaces what a key names.
pub(crate) fn place(root: &mut Node, key: &str, value: Node) -> Result<()> {
    let (parts, origin) = (parts(key), value.origin.clone());
    let parts: Vec<&str> = parts.iter().map(String::as_str).collect();
    if let ["boundary", face, _, ..] = parts[..] {
        open_face(child(root, &parts[..1], &origin)?, face);
    }
    let mut node = root;
    for depth in 1..=parts.len() {
        node = child(node, &parts[..depth], &origin)?;
    }
    *node = value;
    Ok(())
}

/// A shell strips quotes, so what is not TOML, and does not start like it, is a string.
fn value(text: &str, origin: &Origin) -> Result<Node> {
    // A `#` is part of a bare word here, and no comment.
    let mended = if text.contains('#') { text.into() } else { mend(&format!("={text}")).split_off(1) };
    match mended.parse::<toml_edit::Value>() {
        Ok(value) => Node::from_value(&value, origin.clone()),
        Err(e) if text.starts_with(['[', '{', '"', '\'']) => {
            Err(origin.error(format_args!("invalid TOML value: {}", e.message())))
        }
        Err(_) => Ok(Node::new(text.parse().map_or_else(|_| Value::Text(text.into()), Value::Float), origin.clone())),
    }
}

/// The entry of `parent` that the last part of `key` names. A new key, or the index after the last, is created.
fn child<'a>(parent: &'a mut Node, key: &[&str], origin: &Origin) -> Result<&'a mut Node> {
    let (part, name) = (key[key.len() - 1], key[..key.len() - 1].join("."));
    let index = part.parse::<usize>().ok();
    let empty = Node::new(Value::Table(Vec::new()), origin.clone());
    if index.is_some() && key.len() > 1 && matches!(&parent.value, Value::Table(entries) if entries.is_empty()) {
        parent.value = Value::List(Vec::new());
    }
    match (&mut parent.value, index) {
        (Value::Table(entries), _) => {
            let at = entries.iter().position(|(key, _)| key == part).unwrap_or(entries.len());
            if at == entries.len() {
                entries.push((part.into(), empty));
            }
            Ok(&mut entries[at].1)
        }
        (Value::List(items), Some(index)) => {
            if index == items.len() {
                items.push(empty);
            }
            let count = items.len();
            let missing =
                || origin.error(format_args!("`{name}` has no entry {index}: it has {count}, counted from 0"));
            items.get_mut(index).ok_or_else(missing)
        }
        (Value::List(_), None) => {
            Err(origin.error(format_args!("`{name}` is a list; name an entry, as in `{name}.0.{part}`")))
        }
        _ => Err(origin.error(format_args!("`{name}` is a single value, and has no `{part}`"))),
    }
}

/// Makes a face a table that means what the face meant, so that one of its keys can be set.
fn open_face(boundary: &mut Node, face: &str) {
    let Value::Table(faces) = &mut boundary.value else { return };
    let find = |name: &str| faces.iter().find(|(key, _)| key == name);
    if let (None, Some((_, both_ends))) = (find(face), face.split_once('_').and_then(|(axis, _)| find(axis))) {
        faces.push((face.into(), both_ends.clone()));
    }
    if let Some((_, node)) = faces.iter_mut().find(|(key, _)| key == face)
        && matches!(node.value, Value::Text(_))
    {
        node.value = Value::Table(vec![("type".into(), node.clone())]);
    }
}
