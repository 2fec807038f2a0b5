//! The shape keys of a mesh.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::case::MeshFile;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;

pub(super) fn is_named_as_one(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stl"))
}

pub(super) fn read(table: &Table, dim: usize, path: PathBuf) -> Result<MeshFile> {
    // A mesh is placed in space even in a planar case, which then cuts it at z = 0.
    let axes = |node: &Node| if node.list().is_some_and(|items| items.len() == 3) { 3 } else { dim };
    let scale = |node: &Node| match node.list() {
        Some(_) => node.per_axis(axes(node), 1.0, Node::positive),
        None => node.positive().map(|factor| [factor; 3]),
    };
    Ok(MeshFile {
        path,
        scale: table.optional("scale", scale)?.unwrap_or([1.0; 3]),
        rotate: table.optional("rotate", |node| rotation(node, axes(node)))?.unwrap_or_default(),
        translate: table.optional("translate", |node| node.vector(axes(node)))?.unwrap_or_default(),
    })
}

pub(super) fn write(out: &mut Writer, file: &MeshFile) {
    out.key("path", &*file.path.to_string_lossy());
    out.key("scale", &file.scale[..]);
    out.key("rotate", &file.rotate[..]);
    out.key("translate", &file.translate[..]);
}

pub(super) fn rotation(node: &Node, dim: usize) -> Result<[f64; 3]> {
    match (dim, node.list()) {
        (3, _) => node.vector(3),
        (_, None) => Ok([0.0, 0.0, node.number()?]),
        (_, Some([angle])) => Ok([0.0, 0.0, angle.number()?]),
        _ => Err(node.expected("one angle in a planar case")),
    }
}
