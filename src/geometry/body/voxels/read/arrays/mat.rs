//! MATLAB's files of version 5, which `save -v7` and SciPy write. An array is indexed `(z, y, x)` or `(row, column)`.

use std::io::{BufRead, Read};

use super::super::listed;
use super::super::request::Request;
use super::super::samples::{Samples, number};
use super::super::source::{Origin, Packing, Source, damaged};
use super::{Array, Encoding, counts, size, wrong_axes};
use crate::case::{Dtype, Number};

const HEADER: u64 = 128;

/// The types of element that hold numbers, by their code.
const TYPES: [&str; 14] = ["", "i8", "u8", "i16", "u16", "i32", "u32", "f32", "", "f64", "", "", "i64", "u64"];
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// The classes of array from `double` to `uint64`, and the flag of a complex one.
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const COMPLEX: u32 = 0x800;

/// More than this many variables are a workspace, not an image.
const MOST_VARIABLES: usize = 1000;

struct Variable {
    name: String,
    shape: Vec<usize>,
    dtype: Dtype,
    data: Origin,
    bytes: u64,
}

/// Reads the elements of a file, each of which starts with its type and length.
struct Elements {
    source: Source,
    big_endian: bool,
    place: u64,
}

pub fn read(origin: &Origin, request: &Request) -> Result<Samples, String> {
    let mut all = variables(origin)?;
    let axes = |variable: &Variable| variable.shape.iter().filter(|&&length| length > 1).count();
    let most = all.iter().map(axes).max().unwrap_or(0).max(2);
    all.retain(|variable| axes(variable) == most);
    let Variable { name, shape, dtype, data, bytes } = match &all[..] {
        [only] => only,
        [] => return Err("holds no full, real matrix; save the image by itself, and not in a struct or a cell".into()),
        _ => {
            let names = listed(all.iter().map(|variable| variable.name.clone()));
            return Err(format!("holds several arrays: {names}; save the image by itself"));
        }
    };
    let counts = counts(&shape.iter().rev().copied().collect::<Vec<_>>()).ok_or_else(|| wrong_axes(shape))?;
    if size(counts, dtype.bytes) != u128::from(*bytes) {
        return Err(format!("is damaged: `{name}` has the shape {shape:?}, but {bytes} bytes of {dtype}"));
    }
    let array = Array { data: data.clone(), counts, encoding: Encoding::Binary(*dtype), is_z_fastest: true };
    Ok(array.read(&format!("MAT variable `{name}`"), request)?.0)
}

fn variables(origin: &Origin) -> Result<Vec<Variable>, String> {
    let mut file = Elements { source: origin.open()?, big_endian: origin.head()?[126] == b'M', place: 0 };
    file.skip(HEADER)?;
    let mut variables = Vec::new();
    for _ in 0..MOST_VARIABLES {
        if file.source.fill_buf().map_err(damaged)?.is_empty() {
            return Ok(variables);
        }
        let (kind, bytes) = (file.word()?, u64::from(file.word()?));
        let element = origin.after(file.place).first(bytes);
        match kind {
            MATRIX => variables.extend(variable(&element, file.big_endian)?),
            COMPRESSED => variables.extend(variable(&element.unpacked(Packing::Zlib).after(8), file.big_endian)?),
            _ => return Err("is damaged: it holds something that is not a variable".into()),
        }
        file.skip(bytes)?;
    }
    Err(format!("holds over {MOST_VARIABLES} variables; save the image by itself"))
}

/// If it is an array of real numbers.
fn variable(matrix: &Origin, big_endian: bool) -> Result<Option<Variable>, String> {
    let mut parts = Elements { source: matrix.open()?, big_endian, place: 0 };
    let word = |bytes: &[u8]| number(bytes, Dtype { number: Number::Unsigned, bytes: 4, big_endian }) as u32;
    let flags = parts.short()?.get(..4).map_or(0, word);
    if !NUMERIC.contains(&(flags & 0xff)) || flags & COMPLEX != 0 {
        return Ok(None);
    }
    let shape = parts.short()?.as_chunks::<4>().0.iter().map(|bytes| word(bytes) as usize).collect();
    let name = String::from_utf8_lossy(&parts.short()?).into();
    // Whole numbers are stored in the smallest type that holds them, whatever their class.
    let (kind, bytes, _) = parts.tag()?;
    let dtype = TYPES.get(kind as usize).and_then(|name| Dtype::from_name(name));
    let dtype = Dtype { big_endian, ..dtype.ok_or("is damaged: an array has an unknown type")? };
    Ok(Some(Variable { name, shape, dtype, data: matrix.after(parts.place), bytes }))
}

impl Elements {
    fn skip(&mut self, bytes: u64) -> Result<(), String> {
        self.place += bytes;
        self.source.skip(bytes)
    }

    fn word(&mut self) -> Result<u32, String> {
        let mut bytes = [0; 4];
        self.source.read_exact(&mut bytes).map_err(damaged)?;
        self.place += 4;
        Ok(if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// An element's type, its length, and its length with padding. Up to four bytes share a word with their tag.
    fn tag(&mut self) -> Result<(u32, u64, u64), String> {
        let first = self.word()?;
        if first >> 16 != 0 {
            return Ok((first & 0xffff, (first >> 16).min(4).into(), 4));
        }
        let bytes = u64::from(self.word()?);
        Ok((first, bytes, bytes.next_multiple_of(8)))
    }

    /// The bytes of an element that describes an array.
    fn short(&mut self) -> Result<Vec<u8>, String> {
        let (_, bytes, padded @ ..=4096) = self.tag()? else { return Err("is damaged: a name is too long".into()) };
        let mut data = vec![0; padded as usize];
        self.source.read_exact(&mut data).map_err(damaged)?;
        self.place += padded;
        data.truncate(bytes as usize);
        Ok(data)
    }
}
