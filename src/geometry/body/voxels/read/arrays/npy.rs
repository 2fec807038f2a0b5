//! NumPy's NPY, indexed `[z, y, x]` or `[row, column]` whichever order it is stored in.

use std::io::Read;

use super::super::request::Request;
use super::super::samples::Samples;
use super::super::source::{Origin, Source};
use super::{Array, Encoding, counts, wrong_axes};
use crate::case::Dtype;

pub fn read(origin: &Origin, request: &Request) -> Result<Samples, String> {
    let (header, start) = header(origin.open()?).ok_or("is damaged: its NPY header is cut short")?;
    let descr = entry(&header, "descr").and_then(|rest| rest.strip_prefix(['\'', '"'])?.split(['\'', '"']).next());
    let dtype = descr.and_then(Dtype::from_numpy).ok_or("holds neither booleans, integers, float32 nor float64")?;
    let shape = shape(&header).ok_or("is damaged: its NPY header gives no shape")?;
    let counts = counts(&shape.iter().rev().copied().collect::<Vec<_>>()).ok_or_else(|| wrong_axes(&shape))?;
    let is_z_fastest = entry(&header, "fortran_order").is_some_and(|rest| rest.starts_with("True"));
    let array = Array { data: origin.after(start), counts, encoding: Encoding::Binary(dtype), is_z_fastest };
    Ok(array.read("NPY", request)?.0)
}

/// False for a single number or a list.
pub fn may_be_image(origin: &Origin) -> bool {
    let shape = origin.open().ok().and_then(header).and_then(|(header, _)| shape(&header));
    shape.is_none_or(|shape| shape.iter().filter(|&&length| length > 1).count() > 1)
}

/// The header's text, and where the data starts.
fn header(mut source: Source) -> Option<(String, u64)> {
    let (mut magic, mut size) = ([0; 8], [0; 4]);
    source.read_exact(&mut magic).ok()?;
    let width = if magic[6] == 1 { 2 } else { 4 };
    source.read_exact(&mut size[..width]).ok()?;
    let mut text = vec![0; u16::try_from(u32::from_le_bytes(size)).ok()?.into()];
    source.read_exact(&mut text).ok()?;
    Some((String::from_utf8_lossy(&text).into(), (magic.len() + width + text.len()) as u64))
}

/// The header from a key's value on.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    Some(header.split_once(key)?.1.split_once(':')?.1.trim_start())
}

fn shape(header: &str) -> Option<Vec<usize>> {
    let lengths = entry(header, "shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    lengths.filter(|n| !n.is_empty()).map(|n| n.trim_end_matches('L').parse().ok()).collect()
}
