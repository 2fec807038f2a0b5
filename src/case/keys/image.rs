//! The shape keys of a picture or a block of voxels.

use std::path::PathBuf;

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::Writer;
use crate::case::{Dtype, Image, Inside};

const AXES: [&str; 3] = ["x", "y", "z"];

type Crop = [Option<[usize; 2]>; 3];

pub(super) fn read(table: &Table, path: PathBuf, is_raw: bool) -> Result<Image> {
    let raw = if is_raw {
        Some((dimensions(table.required("dimensions")?)?, table.optional("dtype", dtype)?.unwrap_or(Dtype::BYTE)))
    } else {
        None
    };
    let inside = inside(table.required("inside")?)?;
    Ok(Image { path, inside, crop: table.optional("crop", crop)?.unwrap_or_default(), raw })
}

pub(super) fn write(out: &mut Writer, image: &Image) {
    out.key("path", &*image.path.to_string_lossy());
    match &image.inside {
        Inside::Dark => out.key("inside", "dark"),
        Inside::Light => out.key("inside", "light"),
        Inside::Values(values) => out.key("inside", &values[..]),
    }
    for (axis, range) in AXES.iter().zip(&image.crop) {
        range.inspect(|range| out.key(&format!("crop.{axis}"), &range[..]));
    }
    if let Some((dimensions, dtype)) = &image.raw {
        out.key("dimensions", &dimensions[..]);
        out.key("dtype", &dtype.to_string());
    }
}

fn inside(node: &Node) -> Result<Inside> {
    let value =
        |node: &Node| if let Value::Bool(flag) = node.value { Ok(u8::from(flag).into()) } else { node.number() };
    let inside = match &node.value {
        Value::Text(_) => node.word(&[("dark", false), ("light", true)]).ok().map(|is_light| match is_light {
            true => Inside::Light,
            false => Inside::Dark,
        }),
        Value::List(items) if !items.is_empty() => {
            Some(Inside::Values(items.iter().map(value).collect::<Result<_>>()?))
        }
        _ => value(node).ok().map(|value| Inside::Values(vec![value])),
    };
    inside.ok_or_else(|| node.expected("\"dark\", \"light\" or a list of stored values"))
}

fn dimensions(node: &Node) -> Result<[usize; 3]> {
    match node.list() {
        Some(items @ ([_, _] | [_, _, _])) => node.per_axis(items.len(), 1, |item| Ok(item.count()? as usize)),
        _ => Err(node.expected("the numbers of voxels along x, y and, for a stack, z")),
    }
}

fn dtype(node: &Node) -> Result<Dtype> {
    Dtype::from_name(node.text()?).ok_or_else(|| {
        node.expected("a type such as \"u8\", \"u16\", \"i16\", \"u32\" or \"f32\", or \"u16be\" for big-endian")
    })
}

/// A range for each named axis, a list of ranges, or two opposite corners.
fn crop(node: &Node) -> Result<Crop> {
    const FORM: &str = "{ x = [from, to], y = [from, to] }";
    if matches!(node.value, Value::Table(_)) {
        let range = |node: &Node| match indices(node)?[..] {
            [from, to] if from < to => Ok([from, to]),
            _ => Err(node.conflict(None, "must be [from, to], where `to` is left out and so is the larger")),
        };
        return node.table(|table| {
            let [x, y, z] = AXES.map(|axis| table.optional(axis, range));
            Ok([x?, y?, z?])
        });
    }
    let lists = node.list().filter(|items| items.iter().all(|item| item.list().is_some()));
    let lists: Vec<_> = lists.ok_or_else(|| node.expected(FORM))?.iter().map(indices).collect::<Result<_>>()?;
    let valid = |ranges: Vec<[usize; 2]>| {
        let fits = (2..=3).contains(&ranges.len()) && ranges.iter().all(|[from, to]| from < to);
        fits.then(|| -> Crop { std::array::from_fn(|axis| ranges.get(axis).copied()) })
    };
    let as_ranges = lists.iter().map(|list| list[..].try_into().ok()).collect::<Option<_>>().and_then(valid);
    let as_corners = match &lists[..] {
        [low, high] if low.len() == high.len() => valid(low.iter().zip(high).map(|(&a, &b)| [a, b]).collect()),
        _ => None,
    };
    match (as_ranges, as_corners) {
        (Some(ranges), Some(corners)) if ranges != corners => {
            Err(node.conflict(None, format_args!("could be two ranges or two corners; write it as {FORM}")))
        }
        (Some(crop), _) | (_, Some(crop)) => Ok(crop),
        _ => Err(node.conflict(None, format_args!("leaves nothing, or is not of the form {FORM}"))),
    }
}

fn indices(node: &Node) -> Result<Vec<usize>> {
    let index = |item: &Node| item.number_that("a whole number from 0 up", |n| n >= 0.0 && n.fract() == 0.0);
    let items = node.list().ok_or_else(|| node.expected("[from, to]"))?;
    items.iter().map(|item| Ok(index(item)? as usize)).collect()
}
