//! The catalogue against the readers, and the schema against cases.

use std::cell::RefCell;
use std::collections::BTreeSet;

use serde_json::Value as Json;

use super::*;
use crate::case::catalogue::{CASE, Form, Key};
use crate::case::toml::tree;

thread_local! {
    /// The name and meaning of each key that a reader has asked for. The same key may serve several tables.
    static ASKED: RefCell<BTreeSet<(&'static str, &'static str)>> = RefCell::default();
}

pub(in crate::case) fn note_asked(listed: &[Key], asked: &[&str]) {
    let keys = listed.iter().filter(|key| asked.contains(&key.name));
    ASKED.with_borrow_mut(|all| all.extend(keys.map(|key| (key.name, key.meaning))));
}

fn all_keys(form: &Form) -> Vec<&Key> {
    match form {
        Form::Table(keys) => keys.iter().flat_map(|key| [vec![key], all_keys(&key.form)].concat()).collect(),
        Form::List(item) | Form::Named(item) => all_keys(item),
        Form::Either(forms) => forms.iter().flat_map(all_keys).collect(),
        _ => Vec::new(),
    }
}

/// Takes every branch of the readers. Any file will do for a RAW image, which is not opened yet.
pub(super) const FULL: &str = r#"
title = "Everything"
domain = { size = [12, 10, 8], cells = [12, 10, 8], origin = [0, 0, 0], gravity = [0, 0, -0.01] }
liquid = { density = 1, viscosity = 0.1 }
ambient = { density = 0.1, viscosity = 0.01 }
interface = { tension = 1, thickness = 1.25, mobility = 0.5, viscosity_mean = "harmonic" }
wetting = { advancing_angle = 100, receding_angle = "70 + x", slip_length = 0.5, friction = 0.1 }
scalar = [{ name = "T", diffusivity = 0.1, initial = "x" }]
solid = [
    { shape = "plane", point = [0, 0, 1], normal = [0, 0.1, 1], scalars.T = { transfer = 2, value = 1 } },
    { shape = "box", center = [2, 2, 2], size = [2, 3, 4], rotate = [10, 20, 30], contact_angle = 60 },
    { shape = "cylinder", center = [9, 5, 4], axis = [0, 0, 1], radius = 2, length = 5, velocity = ["5 - y", "x - 9", 0] },
    { shape = "file", path = "builtin:pillars.stl", scale = 0.04, translate = [6, 5, 0] },
]
drop = [{ shape = "sphere", centre = [5, 5, 5], radius = 3.5, invert = false }]
bubble = [{ shape = "formula", distance = "hypot(x - 5, y - 5, z - 5) - 1" }]
initial = { fill = "ambient", velocity = [0.01, 0, "0.01*sin(x)"] }
time = { end = 5, steps = 2, steady = 0.01 }
solver = { scheme = "conservative", tolerance = 1e-4, flow = true }
output = { series = 0.5, fields = false, probes = [[6, 5, 4]], view.slice.y = 5, camera.zoom = 2 }

[boundary]
x_min = { type = "inlet", flow_rate = 0.5, fluid = "liquid", scalars.T = { value = 2 } }
x_max = { type = "pressure", value = 0 }
y = "periodic"
z_max = { scalars.T = { flux = 0.1 } }
"#;

const RAW: &str = "solid.4={shape='file', path='Cargo.toml', dimensions=[2,2,2], inside='dark', crop={x=[0,1]}, \
                   threshold=3, offset=5, mirror=['x']}";

#[test]
fn some_reader_asks_for_every_key() {
    Case::parse(FULL, &[RAW, "drop=[]", "bubble=[]", "initial={drained.saturation=0.5}", "stage.0={duration=1}"])
        .unwrap();
    Case::parse(FULL, &["drop=[]", "bubble=[]", "initial={phase.path='src', velocity.path=['src', 'src', 'src']}"])
        .unwrap();
    Case::parse(FULL, &[]).unwrap();
    let asked = ASKED.take();
    let idle: Vec<_> = all_keys(&CASE).into_iter().filter(|key| !asked.contains(&(key.name, key.meaning))).collect();
    assert_eq!(idle.iter().map(|key| key.name).collect::<Vec<_>>(), [""; 0]);
}

/// Holds a value against the parts of JSON Schema that ours uses.
fn fits(schema: &Json, value: &tree::Node) -> bool {
    use tree::Value::*;
    if let Some(forms) = schema["anyOf"].as_array() {
        return forms.iter().any(|form| fits(form, value));
    }
    let within = |key: &str, test: &dyn Fn(f64) -> bool| schema[key].as_f64().is_none_or(test);
    match (schema["type"].as_str(), &value.value) {
        (Some("boolean"), Bool(_)) => true,
        (Some("string"), Text(text)) => schema["enum"].as_array().is_none_or(|words| words.contains(&text[..].into())),
        (Some("number"), Integer(_) | Float(_)) | (Some("integer"), Integer(_)) => value.number().is_ok_and(|x| {
            within("minimum", &|bound| x >= bound)
                && within("maximum", &|bound| x <= bound)
                && within("exclusiveMinimum", &|bound| x > bound)
                && within("exclusiveMaximum", &|bound| x < bound)
        }),
        (Some("array"), List(items)) => {
            within("minItems", &|bound| items.len() as f64 >= bound)
                && within("maxItems", &|bound| items.len() as f64 <= bound)
                && items.iter().all(|item| fits(&schema["items"], item))
        }
        (Some("object"), Table(entries)) => {
            let form = |key: &str| schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
            let mut required = schema["required"].as_array().into_iter().flatten();
            required.all(|name| entries.iter().any(|(key, _)| name == key))
                && entries.iter().all(|(key, item)| fits(form(key), item))
        }
        _ => *schema == serde_json::json!({}),
    }
}

#[test]
fn the_schema_takes_what_the_readers_take() {
    let schema = schema();
    let is_valid = |text: &str| fits(&schema, &tree::parse(Source::new("", text)).unwrap());
    assert!(is_valid(FULL) && is_valid(&Case::parse(FULL, &[RAW]).unwrap().to_toml()));
    for builtin in Builtin::ALL {
        assert!(is_valid(builtin.text) && is_valid(&builtin.load(&[]).unwrap().to_toml()), "{}", builtin.name);
    }
    for (from, to) in [("radius", "raduis"), ("density = 1,", ""), ("= 60", "= 190"), ("\"periodic\"", "\"open\"")] {
        let wrong = FULL.replace(from, to);
        assert!(!is_valid(&wrong) && Case::parse(&wrong, &[]).is_err(), "{to}");
    }
}

#[test]
fn the_manual_names_every_key_and_word() {
    let manual = include_str!("../../../docs/case.md");
    let code: Vec<&str> =
        manual.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2)).collect();
    let words: BTreeSet<&str> =
        code.iter().flat_map(|span| span.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    for key in all_keys(&CASE) {
        assert!(words.contains(key.name), "docs/case.md lacks `{}`", key.name);
        if let Form::Word(known) = &key.form {
            assert!(known.iter().all(|word| words.contains(word)), "docs/case.md lacks one of {known:?}");
        }
    }
}
