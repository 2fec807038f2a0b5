//! Reads the vertices and faces of Wavefront OBJ. Normals, textures, materials and groups do not change the shape.
//!
//! `tobj` would refuse a file for a fault in any of those, names no line in its errors, and has no limits.

use glam::DVec3;

use super::faces::Faces;
use super::{Drawing, line, number, without_mark, words};

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing, String> {
    let mut faces = Faces::default();
    for statement in statements(without_mark(bytes)) {
        let mut words = words(statement).filter(|word| word != b"\\");
        match words.next().unwrap_or_default() {
            b"v" => {
                let short = || format!("has a vertex without three coordinates on line {}", line(statement, bytes));
                let mut coordinate = || number(words.next().ok_or_else(short)?, bytes);
                // A weight or a colour may follow.
                faces.add_vertex(DVec3::new(coordinate()?, coordinate()?, coordinate()?))?;
            }
            b"f" => {
                let known = faces.vertices.len() as i64;
                if super::words(statement).nth(3).is_none() {
                    return Err(format!("has a face without three corners on line {}", line(statement, bytes)));
                }
                faces.add_polygon(words.map(|word| {
                    let index: i64 = number(word.split(|&byte| byte == b'/').next().unwrap_or(word), bytes)?;
                    u32::try_from(if index < 0 { known + index } else { index - 1 }).map_err(|_| {
                        format!("uses vertex {index} on line {}, but they count from 1 to {known}", line(word, bytes))
                    })
                }))?;
            }
            b"surf" => return Err("holds free-form surfaces, which are not read; export it as polygons".into()),
            _ => {}
        }
    }
    Ok(Drawing::new(faces.into_triangles(1)?, "OBJ"))
}

/// The lines without their comments. A backslash joins a line to the next, unless it ends a comment or a path.
fn statements(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (mut last, mut in_comment, mut goes_on) = (b'\n', false, false);
    let ends = move |&byte: &u8| {
        let (before, is_break) = (std::mem::replace(&mut last, byte), matches!(byte, b'\r' | b'\n'));
        if is_break {
            goes_on &= !matches!(before, b'\r' | b'\n') || (before, byte) == (b'\r', b'\n');
            in_comment = false;
        } else if byte > b' ' {
            in_comment |= byte == b'#';
            goes_on = byte == b'\\' && before <= b' ' && !in_comment;
        }
        is_break && !goes_on
    };
    text.split(ends).map(|line| line.split(|&byte| byte == b'#').next().unwrap_or(line))
}
