//! The JSON Schema of a case file, with which editors complete and check keys.

use serde_json::{Map, Value, json};

use super::catalogue::{CASE, Form, Key};

/// In draft 7, which editors' TOML extensions read.
pub(crate) fn schema() -> Value {
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "A Meniscus case" });
    if let (Value::Object(schema), Value::Object(body)) = (&mut schema, describe(&CASE)) {
        schema.extend(body);
    }
    schema
}

fn describe(form: &Form) -> Value {
    match form {
        Form::Any => json!({}),
        Form::Flag => json!({ "type": "boolean" }),
        Form::Number => json!({ "type": "number" }),
        Form::Positive => json!({ "type": "number", "exclusiveMinimum": 0 }),
        Form::NonNegative => json!({ "type": "number", "minimum": 0 }),
        Form::Fraction => json!({ "type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1 }),
        Form::Degrees => json!({ "type": "number", "minimum": 0, "maximum": 180 }),
        Form::Count => json!({ "type": "integer", "minimum": 1 }),
        Form::Text => json!({ "type": "string" }),
        Form::Word(words) => json!({ "type": "string", "enum": words }),
        Form::Vector(item) => json!({ "type": "array", "items": describe(item), "minItems": 2, "maxItems": 3 }),
        Form::List(item) => json!({ "type": "array", "items": describe(item) }),
        Form::Named(item) => json!({ "type": "object", "additionalProperties": describe(item) }),
        Form::Either(forms) => json!({ "anyOf": forms.iter().map(describe).collect::<Vec<_>>() }),
        Form::Table(keys) => table(keys),
    }
}

fn table(keys: &[Key]) -> Value {
    let mut properties = Map::new();
    for key in keys {
        let mut property = describe(&key.form);
        property["description"] = key.meaning.into();
        properties.insert(key.name.into(), property);
    }
    if let Some(center) = properties.get("center").cloned() {
        properties.insert("centre".into(), center);
    }
    let required: Vec<_> = keys.iter().filter(|key| key.is_required).map(|key| key.name).collect();
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}
