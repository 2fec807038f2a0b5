//! Reads the vertices and faces of PLY, as text or in either byte order, and steps over all else.

use glam::DVec3;

use super::faces::{Faces, MOST_VERTICES};
use super::{Drawing, MOST_TRIANGLES, line, number, too_many, without_mark, words};

#[derive(Clone, Copy)]
enum Scalar {
    /// Each with its width in bytes.
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

struct Property<'a> {
    name: &'a [u8],
    /// The type of a list's length.
    length: Option<Scalar>,
    value: Scalar,
}

struct Element<'a> {
    name: &'a [u8],
    count: usize,
    properties: Vec<Property<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// The numbers after the header.
struct Values<'a> {
    file: &'a [u8],
    rest: &'a [u8],
    encoding: Encoding,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Drawing, String> {
    let (elements, mut values) = header(bytes)?;
    let mut faces = Faces::default();
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        element.read(&mut values, &mut faces)?;
    }
    let is_text = values.encoding == Encoding::Text;
    let is_padding = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
    if if is_text { words(values.rest).next().is_some() } else { !values.rest.iter().all(is_padding) } {
        return Err("is damaged: it holds more than its header declares; export it again".into());
    }
    Ok(Drawing::new(faces.into_triangles(0)?, if is_text { "text PLY" } else { "binary PLY" }))
}

fn header(bytes: &[u8]) -> Result<(Vec<Element<'_>>, Values<'_>), String> {
    let mut rest = without_mark(bytes).trim_ascii_start();
    if !words(rest).next().is_some_and(|word| word.eq_ignore_ascii_case(b"ply")) {
        return Err("is not a PLY file, which starts with `ply`".into());
    }
    // Binary data may start with a line feed, so the first line tells whether one belongs to a carriage return.
    let first_end = rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0);
    let end = if rest[first_end] == b'\r' && rest.get(first_end + 1) != Some(&b'\n') { b'\r' } else { b'\n' };
    let (mut elements, mut encoding) = (Vec::<Element>::new(), None);
    loop {
        let length = rest.iter().position(|&byte| byte == end).ok_or("is cut short: it has no `end_header`")?;
        let text = &rest[..length];
        rest = &rest[length + 1..];
        let wrong = || {
            let shown = String::from_utf8_lossy(text[..length.min(60)].trim_ascii());
            format!("has `{shown}` on line {}, which a PLY header cannot have", line(text, bytes))
        };
        let scalar = |name| Scalar::named(name).ok_or_else(wrong);
        let property = match words(text).take(6).collect::<Vec<_>>()[..] {
            [b"end_header"] => {
                let encoding = encoding.ok_or("has no `format` line in its header")?;
                return Ok((elements, Values { file: bytes, rest, encoding }));
            }
            [b"format", name, ..] => {
                encoding = Some(match name {
                    b"ascii" => Encoding::Text,
                    b"binary_little_endian" => Encoding::LittleEndian,
                    b"binary_big_endian" => Encoding::BigEndian,
                    _ => return Err(wrong()),
                });
                continue;
            }
            [b"element", name, count] => {
                elements.push(Element { name, count: number(count, bytes)?, properties: Vec::new() });
                continue;
            }
            [b"property", b"list", length, value, name] => {
                Property { name, length: Some(scalar(length)?), value: scalar(value)? }
            }
            [b"property", value, name] => Property { name, length: None, value: scalar(value)? },
            [b"element" | b"property", ..] => return Err(wrong()),
            // Not every program marks its comments.
            _ => continue,
        };
        elements.last_mut().ok_or_else(wrong)?.properties.push(property);
    }
}

impl Element<'_> {
    fn read(&self, values: &mut Values, faces: &mut Faces) -> Result<(), String> {
        let find = |name: &str, is_list: bool| {
            let is_it = |it: &Property| it.name.eq_ignore_ascii_case(name.as_bytes()) && it.length.is_some() == is_list;
            self.properties.iter().position(is_it)
        };
        let (mut axes, mut corners, mut most) = ([None; 3], None, usize::MAX);
        match self.name {
            b"vertex" => {
                (axes, most) = (["x", "y", "z"].map(|name| find(name, false)), MOST_VERTICES);
                if axes.contains(&None) {
                    return Err("has vertices without `x`, `y` and `z`".into());
                }
            }
            b"face" => {
                let found = find("vertex_indices", true).or(find("vertex_index", true));
                (corners, most) = (Some(found.ok_or("has faces without a list of `vertex_indices`")?), MOST_TRIANGLES);
            }
            b"tristrips" if self.count > 0 => {
                return Err("holds strips of triangles, which are not read; save it again with MeshLab".into());
            }
            _ => {}
        }
        if self.count > most {
            return Err(too_many());
        }
        for _ in 0..self.count {
            let mut vertex = DVec3::ZERO;
            for (place, property) in self.properties.iter().enumerate() {
                let length = property.length.map_or(Ok(1), |length| values.whole(length))?;
                if corners == Some(place) {
                    faces.add_polygon((0..length).map(|_| values.whole(property.value)))?;
                } else if let Some(axis) = axes.iter().position(|&axis| axis == Some(place)) {
                    vertex[axis] = values.next(property.value)?;
                } else {
                    (0..length).try_for_each(|_| values.next(property.value).map(drop))?;
                }
            }
            if axes[0].is_some() {
                faces.add_vertex(vertex)?;
            }
        }
        Ok(())
    }
}

impl Scalar {
    fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"char" | b"int8" => Self::Signed(1),
            b"uchar" | b"uint8" => Self::Unsigned(1),
            b"short" | b"int16" => Self::Signed(2),
            b"ushort" | b"uint16" => Self::Unsigned(2),
            b"int" | b"int32" => Self::Signed(4),
            b"uint" | b"uint32" => Self::Unsigned(4),
            b"int64" => Self::Signed(8),
            b"uint64" => Self::Unsigned(8),
            b"float" | b"float32" => Self::Single,
            b"double" | b"float64" => Self::Double,
            _ => return None,
        })
    }

    fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) => width,
            Self::Single => 4,
            Self::Double => 8,
        }
    }
}

impl Values<'_> {
    fn next(&mut self, scalar: Scalar) -> Result<f64, String> {
        const SHORT: &str = "is cut short: it holds less than its header declares";
        if self.encoding == Encoding::Text {
            let word = words(self.rest).next().ok_or(SHORT)?;
            self.rest = &self.rest[word.as_ptr_range().end.addr() - self.rest.as_ptr().addr()..];
            return number(word, self.file);
        }
        let bytes = self.rest.split_off(..scalar.width()).ok_or(SHORT)?;
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let is_big = self.encoding == Encoding::BigEndian;
        let bits = if is_big { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
        Ok(match scalar {
            Scalar::Signed(width) => ((bits << (64 - 8 * width)) as i64 >> (64 - 8 * width)) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Single => f32::from_bits(bits as u32).into(),
            Scalar::Double => f64::from_bits(bits),
        })
    }

    fn whole(&mut self, scalar: Scalar) -> Result<u32, String> {
        match self.next(scalar)? {
            value if f64::from(value as u32) == value => Ok(value as u32),
            value => Err(format!("is damaged: it has {value:?} where a count or the number of a vertex belongs")),
        }
    }
}
