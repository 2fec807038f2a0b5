//! The shape keys of a picture or a block of voxels.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::Writer;
use crate::case::{Crop, Dtype, Image, Inside, Raw};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The endings of pictures and of NPY files, which take no `dimensions`.
const DESCRIBED: [&str; 8] = ["png", "bmp", "jpg", "jpeg", "tif", "tiff", "btf", "npy"];

/// Those of the other files that hold images, some of which are only refused with advice.
const OTHERS: &str = "raw npz nrrd nhdr mha mhd am mat gz zip txt csv tsv dat asc h5 hdf5 nc dcm";

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether the name or the keys say that a file is an image. What it holds decides its format.
pub(super) fn is_meant(table: &Table, path: &Path) -> bool {
    !path.is_file()
        || DESCRIBED.into_iter().chain(OTHERS.split(' ')).any(|known| known == ending(path))
        || ["inside", "dimensions"].into_iter().any(|key| table.get(key).is_some())
}

pub(super) fn read(table: &Table, dim: usize, path: PathBuf) -> Result<Image> {
    let (raw, crop) = layout(table, &path)?;
    let inside_node = table.required("inside")?;
    let inside = inside(inside_node)?;
    let threshold = table.optional("threshold", |node| match inside {
        Inside::Values(_) => {
            Err(node.conflict([inside_node], "parts \"dark\" from \"light\", but `inside` lists values"))
        }
        _ => node.number(),
    })?;
    let mirror = table.optional("mirror", |node| mirror(node, dim))?.unwrap_or_default();
    Ok(Image { path, inside, threshold, crop, mirror, raw })
}

/// The keys that say where in a file the voxels are.
pub(super) fn layout(table: &Table, path: &Path) -> Result<(Option<Raw>, Crop)> {
    let ending = ending(path);
    let is_given = |key| table.get(key).is_some();
    let is_raw = ending == "raw"
        || !DESCRIBED.contains(&&*ending) && ["dimensions", "dtype", "offset"].into_iter().any(is_given);
    let raw = || {
        let bytes = |node: &Node| {
            node.number_that("a whole number of bytes from 0 up", |n| n >= 0.0 && n.fract() == 0.0 && n < 1e18)
        };
        Ok(Raw {
            dimensions: dimensions(table.required("dimensions")?)?,
            dtype: table.optional("dtype", dtype)?.unwrap_or(Dtype::BYTE),
            offset: table.optional("offset", bytes)?.unwrap_or(0.0) as u64,
        })
    };
    let raw: Result<_> = is_raw.then(raw).transpose();
    Ok((raw?, table.optional("crop", crop)?.unwrap_or_default()))
}

/// Keys that are not in use are left out, so that a checkpoint from before they existed has the same case.
pub(super) fn write(out: &mut Writer, image: &Image) {
    out.key("path", &*image.path.to_string_lossy());
    match &image.inside {
        Inside::Dark => out.key("inside", "dark"),
        Inside::Light => out.key("inside", "light"),
        Inside::Values(values) => out.key("inside", &values[..]),
    }
    out.optional("threshold", &image.threshold);
    if image.mirror.contains(&true) {
        let axes: Vec<String> = (0..3).filter(|&axis| image.mirror[axis]).map(|axis| AXES[axis].into()).collect();
        out.key("mirror", &axes[..]);
    }
    write_layout(out, image.raw, image.crop);
}

pub(super) fn write_layout(out: &mut Writer, raw: Option<Raw>, crop: Crop) {
    for (axis, range) in AXES.iter().zip(&crop) {
        range.inspect(|range| out.key(&format!("crop.{axis}"), &range[..]));
    }
    if let Some(Raw { dimensions, dtype, offset }) = raw {
        out.key("dimensions", &dimensions[..]);
        out.key("dtype", &dtype.to_string());
        out.optional("offset", &Some(offset).filter(|&offset| offset > 0));
    }
}

/// One axis, or a list of them.
fn mirror(node: &Node, dim: usize) -> Result<[bool; 3]> {
    let mut axes = [false; 3];
    for item in node.list().unwrap_or(std::slice::from_ref(node)) {
        axes[item.word(&[("x", 0), ("y", 1), ("z", 2)][..dim])?] = true;
    }
    Ok(axes)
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
