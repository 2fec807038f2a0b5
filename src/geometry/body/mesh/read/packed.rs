//! Takes a mesh out of gzip or zip.

use std::fmt::Display;
use std::io::{Cursor, Read};

use flate2::bufread::MultiGzDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::{take, too_large};
use crate::case::MeshFormat;

const REPACK: &str = "unpack it, or zip it with Deflate and no password";

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Gzip does not say how much it holds, so that is counted before any of it is kept.
pub(super) fn gunzip(bytes: &[u8], name: &str, most: u64) -> Result<Vec<u8>, String> {
    let stream = || MultiGzDecoder::new(bytes);
    let length = std::io::copy(&mut stream().take(most + 1), &mut std::io::sink()).map_err(damaged)?;
    if length > most { Err(too_large()) } else { take(stream(), length, name, damaged) }
}

/// The place of an archive's one mesh.
pub(super) fn only_mesh(names: &[String]) -> Result<usize, String> {
    let files = MeshFormat::contents(names);
    let meshes: Vec<_> = files.iter().copied().filter(|&it| MeshFormat::from_name(&names[it]).is_some()).collect();
    match (&files[..], &meshes[..]) {
        (&[place], _) | (_, &[place]) => Ok(place),
        (_, &[first, second, ..]) => Err(format!(
            "holds {} meshes, such as {} and {}; unpack it, and name one in each `path`",
            meshes.len(),
            names[first],
            names[second]
        )),
        _ => Err("is a zip archive with no STL, OBJ, PLY or 3MF file in it".into()),
    }
}

pub(super) fn entry(archive: &mut Archive, place: usize, name: &str) -> Result<Vec<u8>, String> {
    let (stream, length) = open(archive, place)?;
    take(stream, length, name, damaged)
}

/// An entry, and the length that it declares.
pub(super) fn open(archive: &mut Archive, place: usize) -> Result<(impl Read, u64), String> {
    let entry = archive.by_index(place).map_err(|cause| match cause {
        ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(cause),
        _ => format!("cannot be unpacked ({cause}); {REPACK}"),
    })?;
    if !matches!(entry.compression(), CompressionMethod::Stored | CompressionMethod::Deflated) {
        return Err(format!("is packed by a method that is not read; {REPACK}"));
    }
    let length = entry.size();
    Ok((entry, length))
}

pub(super) fn damaged(cause: impl Display) -> String {
    format!("is cut short or damaged, and cannot be unpacked: {cause}")
}
