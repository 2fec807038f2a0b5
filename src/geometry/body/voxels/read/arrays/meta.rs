//! MetaImage: an MHA file, or an MHD file and its data.

use super::super::format::Format;
use super::super::request::Request;
use super::super::samples::{Samples, Voxel};
use super::super::source::{Beside, Origin, Packing};
use super::super::{extent, pictures};
use super::text::Dialect;
use super::{Array, Encoding, counts, parsed, size, skipped, spare, wrong_axes};
use crate::case::Dtype;

const TYPES: [(&str, &str); 12] = [
    ("MET_UCHAR", "u8"),
    ("MET_CHAR", "i8"),
    ("MET_USHORT", "u16"),
    ("MET_SHORT", "i16"),
    ("MET_UINT", "u32"),
    ("MET_INT", "i32"),
    ("MET_ULONG", "u32"),
    ("MET_LONG", "i32"),
    ("MET_ULONG_LONG", "u64"),
    ("MET_LONG_LONG", "i64"),
    ("MET_FLOAT", "f32"),
    ("MET_DOUBLE", "f64"),
];

pub fn read(origin: &Origin, beside: Beside, request: &Request) -> Result<Samples, String> {
    // A header on its own may go on after the name of its data.
    let is_local = |line: &str| line.starts_with("ElementDataFile") && line.to_uppercase().ends_with("LOCAL");
    let (lines, length) = origin.open()?.header(is_local)?;
    let field = |name: &str| {
        let mut fields = lines.iter().filter_map(|line| line.split_once('='));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let required =
        |name: &str| field(name).ok_or_else(|| format!("is damaged: its MetaImage header gives no `{name}`"));
    let flag = |name: &str| field(name).map(|value| value.starts_with(['T', 't', '1']));
    let sizes: Vec<usize> = parsed(required("DimSize")?).ok_or("is damaged: its `DimSize` is not whole numbers")?;
    let counts = counts(&sizes).ok_or_else(|| wrong_axes(&sizes))?;
    if field("ElementNumberOfChannels").is_some_and(|count| count != "1") {
        return Err("has several channels; save one of them alone".into());
    }
    let name = required("ElementType")?;
    let dtype = TYPES.iter().find(|(known, _)| *known == name).and_then(|(_, dtype)| Dtype::from_name(dtype));
    let dtype = dtype.ok_or_else(|| format!("holds the type {name:?}, which is not a number"))?;
    let big_endian = flag("BinaryDataByteOrderMSB").or(flag("ElementByteOrderMSB")).unwrap_or(false);
    let encoding = match flag("BinaryData") {
        Some(false) => Encoding::Text(Dialect::default()),
        _ => Encoding::Binary(Dtype { big_endian, ..dtype }),
    };

    let data = match required("ElementDataFile")? {
        name if name.eq_ignore_ascii_case("LOCAL") => origin.after(length),
        name if name.starts_with("LIST") || name.contains('%') && name.contains(' ') => {
            return Err("keeps its data in many files; let `path` be a pattern for them".into());
        }
        name => beside.find(name)?,
    };
    let (skip, is_packed) = (field("HeaderSize").unwrap_or("0"), flag("CompressedData") == Some(true));
    let is_plain = !is_packed && u128::from(data.open()?.most) == size(counts, dtype.bytes);
    let array = |data: Origin| {
        let (mut samples, left) = Array::new(data, counts, encoding).read("MetaImage", request)?;
        samples.notes.extend(spare(left, &samples));
        Ok::<_, String>(samples)
    };
    // porefoam and pnextract point at a gzip or a TIFF file without saying so.
    let mut samples = match Format::of(&data.head()?) {
        Format::Gzip if !is_plain => array(skipped(&data.unpacked(Packing::Gzip), skip, counts, dtype)?),
        Format::Tiff if !is_plain && skip == "0" => pictures::tiff(data.seekable()?, request),
        _ if is_packed && skip == "-1" => array(data.unpacked(Packing::Zlib)),
        _ if is_packed => array(skipped(&data, skip, counts, dtype)?.unpacked(Packing::Zlib)),
        _ => array(skipped(&data, skip, counts, dtype)?),
    }?;
    if samples.window.counts != counts {
        return Err(format!("declares {}, but its data has {}", extent(counts), extent(samples.window.counts)));
    }
    let sides = field("ElementSpacing").or(field("ElementSize")).and_then(parsed);
    samples.voxel = sides.and_then(|sides| Voxel::new(&sides, ""));
    Ok(samples)
}
