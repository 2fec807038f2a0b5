//! The shape keys of a mesh.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::{MeshFile, MeshFormat};

/// Whether the name, or failing that the contents, are those of a mesh or of a CAD file.
pub(super) fn is_named_as_one(path: &Path) -> bool {
    MeshFormat::from_name(&path.to_string_lossy()).is_some() || MeshFormat::is_in(path)
}

pub(super) fn read(table: &Table, dim: usize, path: PathBuf) -> Result<MeshFile> {
    // A mesh is placed in space even in a planar case, which then cuts it at z = 0.
    let axes = |node: &Node| if node.list().is_some_and(|items| items.len() == 3) { 3 } else { dim };
    let scale = |node: &Node| match node.list() {
        Some(_) => node.per_axis(axes(node), 1.0, Node::positive),
        None => node.positive().map(|factor| [factor; 3]),
    };
    Ok(MeshFile {
        scale: table.optional("scale", scale)?.or_else(|| (!MeshFormat::is_packed(&path)).then_some([1.0; 3])),
        path,
        rotate: table.optional("rotate", |node| rotation(node, axes(node)))?.unwrap_or_default(),
        translate: table.optional("translate", |node| node.vector(axes(node)))?.unwrap_or_default(),
    })
}

pub(super) fn write(out: &mut Writer, file: &MeshFile) {
    out.key("path", &*file.path.to_string_lossy());
    file.scale.inspect(|scale| out.key("scale", &scale[..]));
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
