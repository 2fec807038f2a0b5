//! NRRD, with its data after the header or in another file.

use super::super::request::Request;
use super::super::samples::{Samples, Voxel};
use super::super::source::{Beside, Origin, Packing};
use super::text::Dialect;
use super::{Array, Encoding, counts, parsed, skipped, spare, wrong_axes};
use crate::case::Dtype;

/// The kinds of axis that run through space, and not through the channels of a voxel.
const SPATIAL: [&str; 4] = ["domain", "space", "none", "???"];

pub fn read(origin: &Origin, beside: Beside, request: &Request) -> Result<Samples, String> {
    let (lines, length) = origin.open()?.header(str::is_empty)?;
    let field = |name: &str| {
        let mut fields =
            lines.iter().filter_map(|line| line.split_once(':')).filter(|(_, rest)| !rest.starts_with('='));
        fields.find(|(key, _)| key.replace(' ', "").eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    };
    let required = |name: &str| field(name).ok_or_else(|| format!("is damaged: its NRRD header gives no `{name}`"));
    let sizes: Vec<usize> = parsed(required("sizes")?).ok_or("is damaged: its `sizes` are not whole numbers")?;
    let mut kinds = field("kinds").unwrap_or_default().split_whitespace().zip(&sizes);
    let has_channels = kinds.any(|(kind, size)| (2..=4).contains(size) && !SPATIAL.contains(&kind));
    let counts = counts(&sizes).filter(|_| !has_channels).ok_or_else(|| wrong_axes(&sizes))?;
    let name = required("type")?;
    let dtype = dtype(name).ok_or_else(|| format!("holds the type {name:?}, which is not a number"))?;
    let dtype = Dtype { big_endian: field("endian").is_some_and(|it| it.eq_ignore_ascii_case("big")), ..dtype };

    let mut data = match field("datafile") {
        Some(name) if name.starts_with("LIST") || name.contains('%') && name.contains(' ') => {
            return Err("keeps its data in many files; let `path` be a pattern for them".into());
        }
        Some(name) => beside.find(name)?,
        None => origin.after(length),
    };
    if let Some(count) = field("lineskip").filter(|&count| count != "0") {
        let (count, seen) =
            (count.parse().map_err(|_| "is damaged: its `line skip` is no count")?, std::cell::Cell::new(0));
        data = data.after(data.open()?.header(|_| seen.replace(seen.get() + 1) + 1_usize >= count)?.1);
    }
    let encoding = match required("encoding")?.to_lowercase().as_str() {
        "raw" => Encoding::Binary(dtype),
        "gzip" | "gz" => {
            data = data.unpacked(Packing::Gzip);
            Encoding::Binary(dtype)
        }
        "ascii" | "text" | "txt" => Encoding::Text(Dialect::default()),
        other => return Err(format!("has the encoding {other:?}, which is not read; save it as raw or gzip")),
    };
    let data = skipped(&data, field("byteskip").unwrap_or("0"), counts, dtype)?;
    let (mut samples, left) = Array::new(data, counts, encoding).read("NRRD", request)?;
    samples.notes.extend(spare(left, &samples));
    let mut sides =
        field("spacedirections").and_then(lengths).or_else(|| parsed(field("spacings")?)).unwrap_or_default();
    sides.retain(|side| !side.is_nan());
    let unit = field("spaceunits").or(field("units")).and_then(|units| units.split_whitespace().next());
    samples.voxel = Voxel::new(&sides, unit.unwrap_or_default()).filter(|_| sides.len() == 3 || counts.z == 1);
    Ok(samples)
}

/// From one of C's names.
fn dtype(name: &str) -> Option<Dtype> {
    let name = name.to_lowercase();
    let sign = if name.starts_with('u') { 'u' } else { 'i' };
    let bits = [("char", 8), ("short", 16), ("long", 64)].into_iter().find(|(word, _)| name.contains(word));
    Dtype::from_name(&match (name.as_str(), bits) {
        ("float", _) => "f32".into(),
        ("double", _) => "f64".into(),
        (_, Some((_, bits))) => format!("{sign}{bits}"),
        (name, _) if name.ends_with("int") => format!("{sign}32"),
        (name, _) => name.trim_end_matches("_t").to_owned(),
    })
}

/// Of vectors such as `(0,2,0) (2,0,0)`.
fn lengths(vectors: &str) -> Option<Vec<f64>> {
    let length = |vector: &str| {
        let parts: Vec<f64> = parsed(&vector.split_once(')')?.0.replace(',', " "))?;
        Some(parts.iter().fold(0.0, |length, part| part.hypot(length)))
    };
    vectors.split('(').skip(1).map(length).collect()
}
