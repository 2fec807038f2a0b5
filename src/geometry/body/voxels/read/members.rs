//! The files in a folder or a zip archive, in natural order.

use std::path::Path;

use zip::{CompressionMethod, ZipArchive};

use super::source::{Member, Origin, Packing};
use super::unreadable;

/// The files that a folder holds or that a pattern matches, and their folder.
pub(super) fn on_disk(path: &Path) -> Result<(Vec<Member>, &Path), String> {
    if path.is_dir() {
        return Ok((in_folder(path, |_| true)?, path));
    }
    let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default().to_string_lossy());
    let pattern = glob::Pattern::new(&name).map_err(|cause| format!("is not a valid pattern: {}", cause.msg))?;
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    let members = in_folder(folder, |name| pattern.matches_with(name, options))?;
    if members.is_empty() { Err("matches no file".into()) } else { Ok((members, folder)) }
}

fn in_folder(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Member>, String> {
    let mut members = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !is_hidden(&name) && is_wanted(&name) && !path.is_dir() {
            members.push(Member { name: name.into(), origin: Origin::new(&path) });
        }
    }
    Ok(sorted(members))
}

pub(super) fn in_zip(origin: &Origin) -> Result<Vec<Member>, String> {
    let damaged = |cause| format!("is a damaged zip file: {cause}");
    let origin = origin.spooled()?;
    let mut archive = ZipArchive::new(origin.seekable()?).map_err(damaged)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        let name = file.name().map_err(damaged)?.replace('\\', "/");
        if name.ends_with('/') || name.split('/').any(is_hidden) {
            continue;
        }
        let start = file.data_start().ok_or("is a damaged zip file")?;
        let packed = origin.after(start).first(file.compressed_size());
        let data = match file.compression() {
            _ if file.encrypted() => return Err("is a zip file with a password; unpack it".into()),
            CompressionMethod::Stored => packed,
            CompressionMethod::Deflated => packed.unpacked(Packing::Deflate),
            _ => return Err("is a zip file that is packed with another method than Deflate; unpack it".into()),
        };
        members.push(Member { name, origin: data.checked(file.size(), file.crc32()) });
    }
    Ok(sorted(members))
}

/// macOS leaves a file that starts with `._` beside each one that it copies.
fn is_hidden(name: &str) -> bool {
    name.starts_with('.') && name != "." || name == "__MACOSX"
}

fn sorted(mut members: Vec<Member>) -> Vec<Member> {
    members.sort_by_cached_key(|member| {
        let padded = |piece: &str| if is_number(piece) { format!("{piece:0>40}") } else { piece.to_lowercase() };
        (pieces(&member.name).map(padded).collect::<String>(), member.name.clone())
    });
    members
}

/// The runs of digits in a name, and what lies between them.
fn pieces(name: &str) -> impl Iterator<Item = &str> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.filter_map(|run| str::from_utf8(run).ok())
}

fn is_number(piece: &str) -> bool {
    piece.starts_with(|c: char| c.is_ascii_digit())
}

/// A name with `*` for its numbers, which the slices of one scan share.
pub(super) fn family(name: &str) -> String {
    pieces(name).map(|piece| if is_number(piece) { "*" } else { piece }).collect()
}

/// The last number in a name.
pub(super) fn serial(name: &str) -> Option<u64> {
    pieces(name).filter(|piece| is_number(piece)).last()?.parse().ok()
}

/// A note if a single picture looks like one slice of many.
pub(super) fn others_like(path: &Path) -> Option<String> {
    let own = family(&path.file_name().filter(|_| path.is_file())?.to_string_lossy());
    let count = in_folder(path.parent()?, |name| family(name) == own).ok()?.len();
    (count > 3).then(|| {
        format!("is one picture, drawn out along z; to stack all {count} in its folder, let `path` end in \"{own}\"")
    })
}
