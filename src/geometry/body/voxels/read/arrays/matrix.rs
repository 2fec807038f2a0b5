//! A file of text: a matrix with a row on each line, or a list that `dimensions` gives a shape.

use glam::USizeVec3;

use super::super::extent;
use super::super::format::UNKNOWN;
use super::super::request::Request;
use super::super::samples::Samples;
use super::super::source::{Origin, Packing};
use super::text::{Dialect, Text};
use super::{Array, Encoding, order, size};

pub fn read(origin: &Origin, request: &Request) -> Result<Samples, String> {
    let origin = match origin.head()?[..] {
        [first @ (0xfe | 0xff), ..] => origin.after(2).unpacked(Packing::Wide { big_endian: first == 0xfe }),
        _ => origin.clone(),
    };
    let dialect = Dialect::of(&origin.head()?).ok_or(UNKNOWN)?;
    let data = origin.after(dialect.title.1);
    let open = || Ok::<_, String>(Text::new(data.open()?, dialect));
    let (counts, mut notes) = match request.raw {
        Some(raw) => {
            let (counts, held) = (raw.dimensions.into(), open()?.finish()?);
            if size(counts, 1) != held.into() {
                let (all, needed) = (extent(counts), size(counts, 1));
                return Err(format!("is text with {held} numbers, but {all} take {needed}; check `dimensions`"));
            }
            (counts, Vec::new())
        }
        None => survey(open()?)?,
    };
    let array = Array::new(data, counts, Encoding::Text(dialect));
    let (mut samples, _) = array.read("text", request)?;
    if request.raw.is_some() {
        notes.extend(order::doubt(&array)?);
    }
    if dialect.title.0 > 0 {
        samples.format += &format!(" from line {}", dialect.title.0 + 1);
    }
    Ok(Samples { notes, ..samples })
}

/// The size of a matrix, and notes if it looks like a table of something else.
fn survey(mut text: Text) -> Result<(USizeVec3, Vec<String>), String> {
    let (mut line, mut rows, mut width, mut column) = (0, 0, 0, 0);
    // Whether the first row and the first column count up by one, and their last values.
    let (mut counts_up, mut last) = ([true; 2], [None::<f64>; 2]);
    loop {
        let value = text.next()?;
        if value.is_none() || text.line != line {
            if rows == 1 {
                width = column;
            } else if column != width {
                return Err(format!(
                    "has {column} numbers on line {line}, but {width} on the lines before; for a list, give `dimensions`"
                ));
            }
            (line, column, rows) = (text.line, 0, rows + usize::from(value.is_some()));
        }
        let Some(value) = value else { break };
        for side in (0..2).filter(|&side| [rows == 1, column == 0][side]) {
            counts_up[side] &= last[side].replace(value).is_none_or(|last| value == last + 1.0);
        }
        column += 1;
    }
    if width.min(rows) < 2 {
        return Err(format!("is a list of {} numbers; give it a shape with `dimensions`", width * rows));
    }
    let counts = USizeVec3::new(width, rows, 1);
    let mut notes = Vec::new();
    for (side, (name, axis, length)) in [("row", "y", rows), ("column", "x", width)].into_iter().enumerate() {
        if counts_up[side] && counts[side] > 3 {
            notes.push(format!(
                "has a first {name} that counts up; if it is a heading, set `crop.{axis} = [1, {length}]`"
            ));
        }
    }
    if width <= 4 && rows > 16 * width {
        notes.push(format!("is read as {}; a table of points must be put on a grid first", extent(counts)));
    }
    Ok((counts, notes))
}
