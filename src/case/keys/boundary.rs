//! `[boundary]`: the faces of the box.

use super::{opening, surface};
use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::writer::Writer;
use crate::case::words::{FACE_KEYS, FACE_KINDS, FaceKind};
use crate::case::{Case, Domain, Face, Flow, Scalar, Surface};

/// `wetting` is the table that gave the `defaults`, if any.
pub(super) fn read(
    table: &Table,
    domain: &Domain,
    scalars: &[Scalar],
    defaults: &Surface,
    wetting: Option<&Node>,
) -> Result<[[Face; 2]; 3]> {
    let nodes = FACE_KEYS.map(|keys| keys.map(|key| table.get(key)));
    table.refuse_unknown()?;
    if let Some(node) = nodes[domain.dim..].iter().flatten().flatten().next() {
        return Err(node.error("does not exist in a planar case"));
    }
    if let Some(node) = nodes[0][1].filter(|_| domain.is_axisymmetric) {
        return Err(node.conflict(None, "is the axis of an axisymmetric case, and takes no key"));
    }
    let mut faces = [(); 3].map(|()| [Face::Periodic, Face::Periodic]);
    for (axis, &[both, low, high]) in nodes[..domain.dim].iter().enumerate() {
        let [axis_key, low_key, high_key] = FACE_KEYS[axis];
        let shared = both.map_or(Ok(Face::Wall(defaults.clone())), |node| face(node, domain, scalars, defaults))?;
        if let (Some(both), Some(_), Some(_)) = (both, low, high)
            && both.setting().is_some()
        {
            return Err(both.conflict(None, format_args!("has no effect: `{low_key}` and `{high_key}` override it")));
        }
        for (end, (own, key)) in [(low, low_key), (high, high_key)].into_iter().enumerate() {
            faces[axis][end] = own.map_or(Ok(shared.clone()), |node| face(node, domain, scalars, defaults))?;
            if let Face::Wall(surface) = &faces[axis][end]
                && let across = &surface.velocity[axis]
                && (across.is_uniform() && across.constant() != Some(0.0))
                && let Some(node) = [own.or(both), wetting].into_iter().flatten().find_map(velocity_key)
            {
                let hint = if across.is_timed() { "; to shake the box, put `t` into `domain.gravity`" } else { "" };
                let cause = format_args!("must lie along the wall {key}, so its {axis_key} component must be 0{hint}");
                return Err(node.conflict(None, cause));
            }
        }
        if axis == 0 && domain.is_axisymmetric {
            if let (Face::Periodic, Some(node)) = (&faces[0][1], high.or(both)) {
                return Err(node.conflict(None, "cannot be periodic in an axisymmetric case, where x is the radius"));
            }
            faces[0][0] = Face::Symmetry;
        }
        let periodic = faces[axis].each_ref().map(|face| matches!(face, Face::Periodic));
        if periodic[0] != periodic[1]
            && let Some(node) = if periodic[0] { low.or(high) } else { high.or(low) }
        {
            let cause =
                format_args!("leaves {axis_key} periodic on one end only; both ends or neither must be periodic");
            return Err(node.conflict([both, low, high].into_iter().flatten(), cause));
        }
    }
    let is_open = |face: &Face, has_pressure: bool| matches!(face, Face::Open(open) if matches!(open.flow, Flow::Pressure(_)) == has_pressure);
    if let Some(n) = faces.as_flattened().iter().position(|face| is_open(face, false))
        && !faces.as_flattened().iter().any(|face| is_open(face, true))
        && let Some(node) = nodes[n / 2][1 + n % 2].or(nodes[n / 2][0])
    {
        return Err(node.conflict(None, "is an inlet with no outlet; make another face of type \"pressure\""));
    }
    Ok(faces)
}

pub(super) fn write(out: &mut Writer, Case { domain, boundary, scalars, .. }: &Case) {
    for (axis, (keys, ends)) in FACE_KEYS.iter().zip(boundary).enumerate().take(out.dim) {
        for (key, face) in keys[1..].iter().zip(ends).skip(usize::from(axis == 0 && domain.is_axisymmetric)) {
            out.section(&format!("boundary.{key}"));
            match face {
                Face::Wall(surface) => {
                    out.word("type", FACE_KINDS, FaceKind::Wall);
                    surface::write(out, surface, scalars);
                }
                Face::Symmetry => out.word("type", FACE_KINDS, FaceKind::Symmetry),
                Face::Periodic => out.word("type", FACE_KINDS, FaceKind::Periodic),
                Face::Open(open) => {
                    out.word(
                        "type",
                        FACE_KINDS,
                        if matches!(open.flow, Flow::Pressure(_)) { FaceKind::Pressure } else { FaceKind::Inlet },
                    );
                    opening::write(out, open, scalars);
                }
            }
        }
    }
}

fn face(node: &Node, domain: &Domain, scalars: &[Scalar], defaults: &Surface) -> Result<Face> {
    if !matches!(node.value, Value::Table(_)) {
        // A word is short for a table with only its `type`.
        let table = Node { value: Value::Table(vec![("type".into(), node.clone())]), ..node.clone() };
        return face(&table, domain, scalars, defaults);
    }
    node.table(|table| {
        let face = match table.optional("type", |node| node.word(FACE_KINDS))?.unwrap_or(FaceKind::Wall) {
            FaceKind::Wall => return surface::read(table, domain, scalars, defaults).map(Face::Wall),
            FaceKind::Inlet => return opening::read_inlet(table, domain, scalars).map(Face::Open),
            FaceKind::Pressure => return opening::read_pressure(table, domain, scalars).map(Face::Open),
            FaceKind::Symmetry => Face::Symmetry,
            FaceKind::Periodic => Face::Periodic,
        };
        table.refuse_unknown().map_err(|_| node.conflict(None, "is not a wall, so it takes no key but `type`"))?;
        Ok(face)
    })
}

fn velocity_key(table: &Node) -> Option<&Node> {
    let Value::Table(entries) = &table.value else { return None };
    entries.iter().find(|(key, _)| key == "velocity").map(|(_, node)| node)
}
