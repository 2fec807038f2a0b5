//! Numbers that only the case describes.

use glam::USizeVec3;

use super::super::extent;
use super::super::format::{Format, UNKNOWN};
use super::super::request::Request;
use super::super::samples::Samples;
use super::super::source::Origin;
use super::text::Dialect;
use super::{Array, Encoding, order, size};
use crate::case::Raw;

/// The format of a file that has `dimensions`. Voxels can spell any mark, so a file of just their size is RAW.
pub fn format(origin: &Origin, raw: Raw) -> Result<Format, String> {
    let (source, head) = (origin.open()?, origin.head()?);
    let fits = source.is_exact && u128::from(source.most) == needed(raw);
    let is_numbers = |head: &[u8]| Dialect::of(head).is_some();
    Ok(match Format::of(&head) {
        // Digits and spaces take as many bytes as u16 does.
        Format::Text
            if fits && raw.dtype.bytes > 1 && head.iter().all(|byte| b"0123456789,; \t\r\n".contains(byte)) =>
        {
            Format::Text
        }
        _ if fits => Format::Unknown,
        format @ (Format::Gzip | Format::Zip) => format,
        Format::Text if raw.offset == 0 && (!head[0].is_ascii() && head.contains(&0) || is_numbers(&head)) => {
            Format::Text
        }
        Format::Text | Format::Bmp | Format::Jpeg => Format::Unknown,
        _ if raw.offset > 0 => Format::Unknown,
        format => format,
    })
}

pub fn read(origin: &Origin, request: &Request) -> Result<Samples, String> {
    let raw = request.raw.ok_or(UNKNOWN)?;
    let array = Array::new(origin.after(raw.offset), raw.dimensions.into(), Encoding::Binary(raw.dtype));
    let check = |held: u64| if u128::from(held) == needed(raw) { Ok(()) } else { Err(mismatch(held, raw)) };
    let source = origin.open()?;
    if source.is_exact {
        check(source.most)?;
    }
    // The length of packed data shows only at its end.
    let (mut samples, spare) = array.read("RAW", request).or_else(|cause| check(origin.length()?).and(Err(cause)))?;
    check(needed(raw) as u64 + spare)?;
    samples.notes.extend(order::doubt(&array)?);
    Ok(samples)
}

fn needed(raw: Raw) -> u128 {
    size(raw.dimensions.into(), raw.dtype.bytes).saturating_add(raw.offset.into())
}

fn mismatch(held: u64, raw: Raw) -> String {
    let (counts, dtype) = (USizeVec3::from(raw.dimensions), raw.dtype);
    let (voxels, own, data) = (size(counts, 1), size(counts, dtype.bytes), u128::from(held.saturating_sub(raw.offset)));
    let after = if raw.offset > 0 { format!(" after an `offset` of {}", raw.offset) } else { String::new() };
    let hint = match (data % voxels, data / voxels) {
        (0, bytes @ (1 | 2 | 4 | 8)) => format!(". It has the size for a type of {} bits", 8 * bytes),
        _ if u128::from(held) > own && u128::from(held) - own < own => {
            let spare = u128::from(held) - own;
            format!(". If the {spare} spare bytes are a header, set `offset = {spare}`")
        }
        _ => String::new(),
    };
    let all = extent(counts);
    format!("holds {data} bytes{after}, but {all} of type {dtype} take {own}; check `dimensions` and `dtype`{hint}")
}
