//! Reads the triangles of a mesh file. Every error in here continues a sentence that starts with the file's name.

mod faces;
mod obj;
mod package;
mod packed;
mod ply;
mod stl;
#[cfg(test)]
mod tests;
mod threemf;

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use crate::case::{Builtin, MeshFormat};
use crate::geometry::body::tree::Triangle;
pub(super) use threemf::Unit;

const MOST_TRIANGLES: usize = 50_000_000;
/// Of a file, and of what it unpacks to.
const MOST_BYTES: u64 = 4 << 30;
/// A 3MF file in a zip in gzip is as deep as files are packed.
const MOST_WRAPPERS: usize = 3;

/// What a file holds, in its own coordinates.
#[derive(Debug)]
pub(super) struct Drawing {
    pub triangles: Vec<Triangle>,
    /// Such as "binary STL in gzip".
    pub format: String,
    pub unit: Option<Unit>,
}

impl Drawing {
    fn new(triangles: Vec<Triangle>, format: &str) -> Self {
        Self { triangles, format: format.into(), unit: None }
    }
}

pub(super) fn read(path: &Path) -> Result<Drawing, String> {
    let name = path.to_string_lossy();
    if let Some(bytes) = Builtin::file(path) {
        return parse(bytes, &name);
    }
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    parse(&take(file, length, &name, unreadable)?, &name)
}

pub(super) fn parse(bytes: &[u8], name: &str) -> Result<Drawing, String> {
    let drawing = unwrap(bytes, name, MOST_WRAPPERS)?;
    match drawing.triangles.iter().position(|triangle| !triangle.iter().all(|corner| corner.is_finite())) {
        Some(index) => Err(format!("has a coordinate that is not a finite number, in triangle {}", index + 1)),
        None if drawing.triangles.is_empty() => Err("holds no triangles; is it an STL, OBJ, PLY or 3MF file?".into()),
        None => Ok(drawing),
    }
}

/// Reads a stream of this `length`, unless that or its start shows that it would be refused.
fn take(stream: impl Read, length: u64, name: &str, fault: fn(std::io::Error) -> String) -> Result<Vec<u8>, String> {
    if length > MOST_BYTES {
        return Err(too_large());
    }
    // A checksum is only compared on reading past the end.
    let (mut stream, mut bytes) = (stream.take(length + 1), Vec::new());
    stream.by_ref().take(MeshFormat::START as u64).read_to_end(&mut bytes).map_err(fault)?;
    let is_wrapped = [MeshFormat::GZIP, MeshFormat::ZIP].iter().any(|mark| bytes.starts_with(mark));
    if !is_wrapped && from_utf16(&bytes).is_none() && format(&bytes, length, name) == MeshFormat::Stl {
        stl::check_start(&bytes, length as usize)?;
    }
    stream.read_to_end(&mut bytes).map_err(fault)?;
    if bytes.len() as u64 > length { Err("is damaged: it holds more than it declares".into()) } else { Ok(bytes) }
}

/// Binary STL has no mark of its own, so it is what remains.
fn format(start: &[u8], length: u64, name: &str) -> MeshFormat {
    MeshFormat::from_start(start, length).or_else(|| MeshFormat::from_name(name)).unwrap_or(MeshFormat::Stl)
}

fn unwrap(bytes: &[u8], name: &str, wrappers: usize) -> Result<Drawing, String> {
    let within = |inner: &[u8], name: &str, wrapper: &str| {
        let wrappers = wrappers.checked_sub(1).ok_or("is packed many times over; unpack it")?;
        unwrap(inner, name, wrappers).map(|it| Drawing { format: format!("{} in {wrapper}", it.format), ..it })
    };
    let format = format(bytes, bytes.len() as u64, name);
    if bytes.starts_with(MeshFormat::GZIP) {
        return within(&packed::gunzip(bytes, name, MOST_BYTES)?, name, "gzip");
    }
    // Some CAD programs save their own formats as archives.
    if bytes.starts_with(MeshFormat::ZIP) && !matches!(format, MeshFormat::Cad(_) | MeshFormat::Other(_)) {
        let mut archive = packed::Archive::new(Cursor::new(bytes)).map_err(packed::damaged)?;
        let names = MeshFormat::names(&archive);
        if MeshFormat::is_package(&names) {
            return package::read(&mut archive, &names);
        }
        let place = packed::only_mesh(&names)?;
        return within(&packed::entry(&mut archive, place, &names[place])?, &names[place], "zip");
    }
    if let Some(text) = from_utf16(bytes) {
        return unwrap(text.as_bytes(), name, 0);
    }
    match format {
        MeshFormat::Stl => stl::parse(bytes),
        MeshFormat::Obj => obj::parse(bytes),
        MeshFormat::Ply => ply::parse(bytes),
        MeshFormat::ThreeMf => Err("is not a 3MF file, which is a zip archive; export it again".into()),
        MeshFormat::Cad(format) => Err(format!(
            "is in {format} format, which holds exact surfaces and is not read. Export it from the CAD program as STL \
             or 3MF{}",
            if matches!(format, "STEP" | "IGES") { ", or open it in FreeCAD and use File > Export" } else { "" }
        )),
        MeshFormat::Other(format) => {
            Err(format!("is in {format} format, which is not read. Export it as STL or PLY, as Blender or MeshLab can"))
        }
    }
}

/// The text, if it was saved as Windows saves "Unicode".
fn from_utf16(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes).filter(|&(_, mark)| mark == 2)?;
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    (!text.contains('\0')).then(|| text.into_owned())
}

/// A `word` of the text `bytes`, as a number or whatever else it should be.
fn number<T: std::str::FromStr>(word: &[u8], bytes: &[u8]) -> Result<T, String> {
    str::from_utf8(word).ok().and_then(|text| text.parse().ok()).ok_or_else(|| {
        let text = String::from_utf8_lossy(&word[..word.len().min(40)]);
        format!("has `{text}` on line {}, where a number belongs", line(word, bytes))
    })
}

/// The number of the line on which a `part` of the text `bytes` starts.
fn line(part: &[u8], bytes: &[u8]) -> usize {
    let before = &bytes[..part.as_ptr().addr() - bytes.as_ptr().addr()];
    let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte <= b' ').filter(|word| !word.is_empty())
}

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

fn unreadable(cause: std::io::Error) -> String {
    format!("cannot be read: {cause}")
}

fn too_large() -> String {
    format!("holds over {} GiB, the most for a mesh; export it with fewer triangles", MOST_BYTES >> 30)
}

fn too_many() -> String {
    format!("has over {} million triangles, the most for a mesh; export it with fewer", MOST_TRIANGLES / 1_000_000)
}
