//! The AmiraMesh files of Avizo and Amira, with one field on a uniform lattice.

use super::super::request::Request;
use super::super::samples::{Samples, Voxel};
use super::super::source::{Origin, Packing};
use super::text::Dialect;
use super::{Array, Encoding, counts, parsed, wrong_axes};
use crate::case::Dtype;

const TYPES: [(&str, &str); 8] = [
    ("byte", "u8"),
    ("sbyte", "i8"),
    ("ushort", "u16"),
    ("short", "i16"),
    ("uint", "u32"),
    ("int", "i32"),
    ("float", "f32"),
    ("double", "f64"),
];

pub fn read(origin: &Origin, request: &Request) -> Result<Samples, String> {
    let starts_data = |line: &str| line.strip_prefix('@').is_some_and(|number| number.parse::<u32>().is_ok());
    let (lines, length) = origin.open()?.header(starts_data)?;
    let after = |key: &str| lines.iter().find_map(|line| Some(line.strip_prefix(key)?.trim_end_matches([',', '}'])));
    let sizes: Vec<usize> =
        after("define Lattice").and_then(parsed).ok_or("is an Avizo file with no lattice of voxels")?;
    let counts = counts(&sizes).ok_or_else(|| wrong_axes(&sizes))?;
    if after("CoordType").is_some_and(|kind| !kind.contains("uniform")) {
        return Err("has a lattice that is not uniform; resample it in Avizo".into());
    }
    // Such as `Lattice { byte Labels } @1(HxByteRLE,1234)`.
    let fields =
        lines.iter().filter_map(|line| line.strip_prefix("Lattice")?.trim().strip_prefix('{')?.split_once('@'));
    let [(field, place)] = fields.collect::<Vec<_>>()[..] else {
        return Err("does not have just one field on its lattice; export one alone".into());
    };
    let (section, packing) = place.split_once('(').unwrap_or((place, ""));
    if lines.last() != Some(&format!("@{}", section.trim())) {
        return Err("is cut short, or its voxels are not the first data in it".into());
    }
    let name = field.split_whitespace().next().unwrap_or_default();
    let dtype = TYPES.iter().find(|(known, _)| *known == name).and_then(|(_, dtype)| Dtype::from_name(dtype));
    let dtype = dtype.ok_or_else(|| format!("holds the type {name:?}, which is not a single number"))?;
    let encoding = match &lines[0] {
        first if first.contains("ASCII") => Encoding::Text(Dialect::default()),
        first => Encoding::Binary(Dtype { big_endian: !first.contains("LITTLE-ENDIAN"), ..dtype }),
    };
    let data = origin.after(length);
    let data =
        match packing.trim_end_matches(')').split_once(',').map(|(how, bytes)| (how.trim(), bytes.trim().parse())) {
            None if packing.is_empty() => data,
            Some(("HxZip", Ok(bytes))) => data.first(bytes).unpacked(Packing::Zlib),
            Some(("HxByteRLE", Ok(bytes))) => data.first(bytes).unpacked(Packing::Runs),
            _ => return Err(format!("is packed as ({packing}, which is not read; save it as binary, ZIP or RLE")),
        };
    let (mut samples, _) = Array::new(data, counts, encoding).read("Avizo", request)?;
    // The box runs through the centres of the outermost voxels.
    let bounds: Vec<f64> = after("BoundingBox").and_then(parsed).unwrap_or_default();
    let spans = bounds.as_chunks().0.iter().zip(counts.to_array()).take(if counts.z == 1 { 2 } else { 3 });
    let sides: Vec<f64> = spans.map(|([low, high], count)| (high - low) / (count - 1) as f64).collect();
    samples.voxel = Voxel::new(&sides, after("Coordinates").unwrap_or_default());
    Ok(samples)
}
