//! Reads STL, text or binary, as programs really save it. Stored normals are too often wrong to use.

use glam::DVec3;

use super::{Drawing, MOST_TRIANGLES, line, number, too_many, words};
use crate::geometry::body::tree::Triangle;

const HEADER: usize = 84;
const RECORD: usize = 50;

/// Refuses what the `start` of a file of this `length` is enough to refuse.
pub(super) fn check_start(start: &[u8], length: usize) -> Result<(), String> {
    if starts_as_text(start) { Ok(()) } else { count(start, length).map(drop) }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing, String> {
    Ok(if starts_as_text(bytes) {
        Drawing::new(text(bytes)?, "text STL")
    } else {
        Drawing::new(binary(bytes)?, "binary STL")
    })
}

/// Binary headers often start with "solid" too, but the count that follows is not text.
fn starts_as_text(bytes: &[u8]) -> bool {
    is_text(&bytes[..bytes.len().min(2 * HEADER)])
}

fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte >= b' ' || byte.is_ascii_whitespace())
}

/// The triangles in a binary file of this `length`, from its `start` alone.
fn count(start: &[u8], length: usize) -> Result<usize, String> {
    let Some(&[.., a, b, c, d]) = start.first_chunk::<HEADER>() else {
        return Err(format!("is cut short, or is not an STL file: it has only {length} bytes"));
    };
    let (count, held) = (u32::from_le_bytes([a, b, c, d]) as usize, length.saturating_sub(HEADER) / RECORD);
    if held < count {
        return Err(format!("is cut short, or is not an STL file: it declares {count} triangles but holds {held}"));
    }
    if count > MOST_TRIANGLES { Err(too_many()) } else { Ok(count) }
}

fn binary(bytes: &[u8]) -> Result<Vec<Triangle>, String> {
    let count = count(bytes, bytes.len())?;
    let (records, spare) = bytes[HEADER..].as_chunks::<RECORD>();
    let held = records.len();
    // Padding or a comment may follow the triangles, but more triangles may not.
    if let Some(extra) = records.get(count) {
        let [normal, a, b, c] = vectors(extra);
        let has_normal = normal == DVec3::ZERO || (normal.length() - 1.0).abs() < 0.01;
        if !is_text(extra) && (b - a).cross(c - a).length() > 0.0 && (spare.is_empty() || has_normal) {
            return Err(format!("is damaged: it declares {count} triangles but holds {held}; export it again"));
        }
    }
    Ok(records[..count].iter().map(vectors).map(|[_, a, b, c]| [a, b, c]).collect())
}

fn vectors(record: &[u8; RECORD]) -> [DVec3; 4] {
    let numbers = record.as_chunks::<4>().0;
    [0, 3, 6, 9].map(|first| [0, 1, 2].map(|a| f64::from(f32::from_le_bytes(numbers[first + a]))).into())
}

fn text(bytes: &[u8]) -> Result<Vec<Triangle>, String> {
    let is = |word: &[u8], key: &str| word.eq_ignore_ascii_case(key.as_bytes());
    let cut_short = || "is cut short: it ends without `endsolid`".to_string();
    let mut words = words(bytes).peekable();
    let (mut triangles, mut corners) = (Vec::new(), Vec::new());
    // Between facets stand names, which may hold any word.
    let (mut in_facet, mut ended) = (false, true);
    while let Some(word) = words.next() {
        if !in_facet {
            in_facet = is(word, "facet") && words.peek().is_some_and(|next| is(next, "normal") || is(next, "outer"));
            let ends = word.get(..8).is_some_and(|start| is(start, "endsolid"))
                || (is(word, "end") && words.peek().is_some_and(|next| is(next, "solid")));
            ended = !in_facet && (ended || ends);
        } else if is(word, "vertex") {
            let mut corner = DVec3::ZERO;
            for axis in 0..3 {
                let word = words.next().filter(|_| words.peek().is_some()).ok_or_else(cut_short)?;
                corner[axis] = number(word, bytes)?;
            }
            corners.push(corner);
        } else if is(word, "endfacet") {
            let [a, b, c] = corners[..] else {
                return Err(format!(
                    "has a facet of {} vertices, not 3, ending on line {}",
                    corners.len(),
                    line(word, bytes)
                ));
            };
            if triangles.len() == MOST_TRIANGLES {
                return Err(too_many());
            }
            triangles.push([a, b, c]);
            corners.clear();
            in_facet = false;
        }
    }
    if ended { Ok(triangles) } else { Err(cut_short()) }
}
