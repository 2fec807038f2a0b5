//! The shape keys, shared by solids, drops and bubbles.

use std::path::Path;

use super::mesh::rotation;
use super::{image, mesh};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::writer::Writer;
use crate::case::words::{SHAPE_KINDS, ShapeKind};
use crate::case::{Domain, HeightMap, Region, Shape};

pub(super) fn read(table: &Table, domain: &Domain, folder: &Path) -> Result<Region> {
    let dim = domain.dim;
    let shape = match table.required("shape")?.word(SHAPE_KINDS)? {
        ShapeKind::Sphere => Shape::Sphere {
            center: table.required("center")?.vector(dim)?,
            radius: table.required("radius")?.positive()?,
        },
        ShapeKind::Plane => Shape::Plane {
            point: table.required("point")?.vector(dim)?,
            normal: table.required("normal")?.direction(dim)?,
        },
        ShapeKind::Box => Shape::Box {
            center: table.required("center")?.vector(dim)?,
            size: table.required("size")?.per_axis(dim, 0.0, Node::positive)?,
            rotate: table.optional("rotate", |node| rotation(node, dim))?.unwrap_or_default(),
        },
        ShapeKind::Cylinder => Shape::Cylinder {
            center: table.required("center")?.vector(dim)?,
            axis: table.required("axis")?.direction(dim)?,
            radius: table.required("radius")?.positive()?,
            length: table.optional("length", Node::positive)?,
        },
        ShapeKind::Formula => Shape::Formula { distance: table.required("distance")?.formula(domain)? },
        ShapeKind::File => file(table, dim, folder)?,
        ShapeKind::HeightMap => {
            let path = table.required("path")?.file(folder)?;
            let (raw, crop) = image::layout(table, &path)?;
            Shape::HeightMap(HeightMap {
                path,
                scale: table.optional("scale", Node::positive)?.unwrap_or(1.0),
                crop,
                raw,
            })
        }
    };
    Ok(Region { shape, invert: table.optional("invert", Node::flag)?.unwrap_or(false) })
}

pub(super) fn write(out: &mut Writer, region: &Region) {
    match &region.shape {
        Shape::Sphere { center, radius } => {
            out.word("shape", SHAPE_KINDS, ShapeKind::Sphere);
            out.vector("center", center);
            out.key("radius", radius);
        }
        Shape::Plane { point, normal } => {
            out.word("shape", SHAPE_KINDS, ShapeKind::Plane);
            out.vector("point", point);
            out.vector("normal", normal);
        }
        Shape::Box { center, size, rotate } => {
            out.word("shape", SHAPE_KINDS, ShapeKind::Box);
            out.vector("center", center);
            out.vector("size", size);
            if out.dim == 2 { out.key("rotate", &rotate[2]) } else { out.vector("rotate", rotate) }
        }
        Shape::Cylinder { center, axis, radius, length } => {
            out.word("shape", SHAPE_KINDS, ShapeKind::Cylinder);
            out.vector("center", center);
            out.vector("axis", axis);
            out.key("radius", radius);
            out.optional("length", length);
        }
        Shape::Formula { distance } => {
            out.word("shape", SHAPE_KINDS, ShapeKind::Formula);
            out.key("distance", distance);
        }
        Shape::Mesh(file) => {
            out.word("shape", SHAPE_KINDS, ShapeKind::File);
            mesh::write(out, file);
        }
        Shape::HeightMap(HeightMap { path, scale, crop, raw }) => {
            out.word("shape", SHAPE_KINDS, ShapeKind::HeightMap);
            out.key("path", &*path.to_string_lossy());
            out.key("scale", scale);
            image::write_layout(out, *raw, *crop);
        }
        Shape::Image(keys) => {
            out.word("shape", SHAPE_KINDS, ShapeKind::File);
            image::write(out, keys);
        }
    }
    out.key("invert", &region.invert);
}

fn file(table: &Table, dim: usize, folder: &Path) -> Result<Shape> {
    let node = table.required("path")?;
    let path = node.files(folder)?;
    if mesh::is_named_as_one(&path) {
        return mesh::read(table, dim, node.file(folder)?).map(Shape::Mesh);
    }
    if !image::is_meant(table, &path) {
        return Err(node.expected("an STL or other mesh file, named as one, or an image with `inside`"));
    }
    image::read(table, dim, path).map(Shape::Image)
}
