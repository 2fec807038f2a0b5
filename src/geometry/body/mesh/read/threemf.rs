//! Reads the XML of one model part of a 3MF file.

use std::collections::HashMap;
use std::io::BufRead;
use std::str::FromStr;

use glam::{DAffine3, DVec3};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::faces::Faces;
use crate::geometry::body::tree::Triangle;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::geometry::body::mesh) struct Unit {
    pub name: &'static str,
    pub metres: f64,
}

impl Unit {
    /// What the standard takes where a file names none.
    pub(super) const USUAL: Self = Self { name: "millimetres", metres: 1e-3 };

    fn named(word: &str) -> Result<Self, String> {
        let (name, metres) = match word.to_lowercase().trim_end_matches('s') {
            "micron" => ("micrometres", 1e-6),
            "millimeter" => return Ok(Self::USUAL),
            "centimeter" => ("centimetres", 1e-2),
            "inch" => ("inches", 0.0254),
            "foot" => ("feet", 0.3048),
            "meter" => ("metres", 1.0),
            _ => return Err(format!("has the unit `{word}`, which 3MF does not know; export it again")),
        };
        Ok(Self { name, metres })
    }
}

#[derive(Default)]
pub(super) struct Model {
    pub unit: Option<Unit>,
    pub objects: HashMap<String, Object>,
    pub build: Vec<Instance>,
}

#[derive(Default)]
pub(super) struct Object {
    pub triangles: Vec<Triangle>,
    pub components: Vec<Instance>,
}

/// A use of an object.
pub(super) struct Instance {
    /// The model part that has the object, if it is another.
    pub part: Option<String>,
    pub id: String,
    pub transform: DAffine3,
}

pub(super) fn parse(xml: impl BufRead) -> Result<Model, String> {
    let (mut model, mut faces, mut components) = (Model::default(), Faces::default(), Vec::new());
    let (mut id, mut is_whole) = (None, false);
    tags(xml, |tag| {
        let tag = match tag {
            Tag::Start(tag) => tag,
            Tag::End("object") => {
                let triangles = std::mem::take(&mut faces).into_triangles(0)?;
                let object = Object { triangles, components: std::mem::take(&mut components) };
                model.objects.extend(id.take().map(|id| (id, object)));
                return Ok(());
            }
            Tag::End(name) => {
                is_whole |= name == "model";
                return Ok(());
            }
        };
        match tag.local_name().into_inner() {
            "model" => model.unit = text(tag, "unit")?.as_deref().map(Unit::named).transpose()?,
            "object" => {
                let own: String = required(tag, "id")?;
                // Supports and the like are not of the part, so they stay empty.
                if matches!(text(tag, "type")?.as_deref(), Some("support" | "solidsupport" | "other")) {
                    model.objects.insert(own, Object::default());
                } else {
                    id = Some(own);
                }
            }
            "vertex" => faces.add_vertex(DVec3::new(required(tag, "x")?, required(tag, "y")?, required(tag, "z")?))?,
            "triangle" => faces.add_polygon(["v1", "v2", "v3"].into_iter().map(|key| required(tag, key)))?,
            "component" => components.push(instance(tag)?),
            "item" => model.build.push(instance(tag)?),
            name @ ("beamlattice" | "booleanshape" | "displacementmesh" | "levelset") => {
                return Err(format!("has a `{name}`, an extension of 3MF that is not read; export it as a plain mesh"));
            }
            _ => {}
        }
        Ok(())
    })?;
    if is_whole { Ok(model) } else { Err("is cut short: its model does not end".into()) }
}

fn instance(tag: &BytesStart) -> Result<Instance, String> {
    let matrix = |text: String| {
        let numbers: Option<Vec<f64>> = text.split_whitespace().map(|word| word.parse().ok()).collect();
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        numbers.map(|it| DAffine3::from_cols_array(&it)).ok_or("has a `transform` that is not twelve numbers")
    };
    let transform = text(tag, "transform")?.map_or(Ok(DAffine3::IDENTITY), matrix)?;
    Ok(Instance { part: text(tag, "path")?, id: required(tag, "objectid")?, transform })
}

pub(super) enum Tag<'a> {
    Start(&'a BytesStart<'a>),
    End(&'a str),
}

pub(super) fn tags(xml: impl BufRead, mut visit: impl FnMut(Tag) -> Result<(), String>) -> Result<(), String> {
    let (mut reader, mut buffer) = (Reader::from_reader(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => visit(Tag::Start(&tag))?,
            Event::End(tag) => visit(Tag::End(tag.local_name().into_inner()))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// An attribute, whatever its prefix.
pub(super) fn text(tag: &BytesStart, key: &str) -> Result<Option<String>, String> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().into_inner() == key {
            return Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.trim().into()));
        }
    }
    Ok(None)
}

fn required<T: FromStr>(tag: &BytesStart, key: &str) -> Result<T, String> {
    let name = tag.local_name().into_inner();
    let text = text(tag, key)?.ok_or_else(|| format!("is damaged: a `{name}` has no `{key}`"))?;
    text.parse().map_err(|_| format!("has `{text:.40}` as the `{key}` of a `{name}`, where a number belongs"))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("is cut short or damaged: {cause}")
}
