//! `[domain]`.

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::Node;
use crate::case::toml::value::rounded;
use crate::case::toml::writer::Writer;
use crate::case::{Domain, Formula};

/// How far from a cube a cell may be, relatively: enough for sizes typed to six digits.
const ROUNDING: f64 = 2.5e-6;
/// Of the whole grid, however it is split.
const MAX_CELLS: u64 = 4096 * 4096 * 4096;
/// Along one axis. Beyond this, f32 no longer holds the centre of a cell.
const MAX_SIDE: u64 = 1 << 22;
/// In cells. Beyond this, f64 positions resolve less than a ten-thousandth of a cell.
const MAX_OFFSET: f64 = 1e12;

pub(super) fn read(table: &Table, span: [f64; 2]) -> Result<Domain> {
    let (size, cells) = (table.required("size")?, table.required("cells")?);
    let dim = match size.list() {
        Some(items) if matches!(items.len(), 2 | 3) => items.len(),
        _ => return Err(size.expected("a list of 2 numbers for a planar case, or of 3")),
    };
    if cells.list().is_none_or(|items| items.len() != dim) {
        return Err(
            cells.conflict([size], format_args!("must be a list of {dim} counts, one for each of `{}`", size.name))
        );
    }
    let vector = |key| table.optional(key, |node| node.vector(dim)).map(Option::unwrap_or_default);
    let mut domain = Domain {
        dim,
        is_axisymmetric: table.optional("axisymmetric", Node::flag)?.unwrap_or(false),
        cells: counts(cells, dim)?,
        size: size.per_axis(dim, 0.0, Node::positive)?,
        origin: vector("origin")?,
        gravity: [0.0; 3],
        body_force: [0.0; 3],
        timed_forces: None,
        span,
    };
    if !domain.spacing().powi(3).is_normal() {
        return Err(size.conflict([cells], "gives cells too small or too large to compute with; use other units"));
    }
    if !cubic(&domain, domain.cells) {
        return Err(cells.conflict([size], not_cubic(&domain)));
    }
    if domain.origin.iter().any(|corner| corner.abs() > MAX_OFFSET * domain.spacing()) {
        return Err(table.required("origin")?.conflict([size, cells], "is too far from zero to tell cells apart"));
    }
    if domain.is_axisymmetric && dim == 3 {
        let cause = "needs a planar grid: give `size` and `cells` for the radius and the axis alone";
        return Err(table.required("axisymmetric")?.conflict([size], cause));
    }
    if domain.is_axisymmetric && domain.origin[0] != 0.0 {
        let cause = "must have x = 0, where the axis is; for an annulus, put a solid cylinder on the axis";
        return Err(table.required("origin")?.conflict(table.get("axisymmetric"), cause));
    }
    let force = |key| table.optional(key, |node| node.per_axis(dim, Formula::number(0.0), |it| it.uniform(&domain)));
    let forces = [force("gravity")?, force("body_force")?].map(|force| force.unwrap_or_else(super::surface::at_rest));
    for (key, force) in ["gravity", "body_force"].into_iter().zip(&forces) {
        if domain.is_axisymmetric && force[0].constant() != Some(0.0) {
            let cause = "must lie along the axis, which is y, so its x component must be 0";
            return Err(table.required(key)?.conflict(table.get("axisymmetric"), cause));
        }
    }
    let largest = |formula: &Formula| formula.constant().unwrap_or_else(|| formula.peak(&[[0.0; 3]], span));
    [domain.gravity, domain.body_force] = forces.each_ref().map(|force| force.each_ref().map(largest));
    domain.timed_forces = Some(forces).filter(|forces| forces.as_flattened().iter().any(Formula::is_timed));
    Ok(domain)
}

pub(super) fn write(out: &mut Writer, domain: &Domain) {
    out.section("domain");
    out.vector("size", &domain.size);
    out.vector("cells", &domain.cells);
    out.optional("axisymmetric", &domain.is_axisymmetric.then_some(true));
    out.vector("origin", &domain.origin);
    let steady = || [domain.gravity, domain.body_force].map(|force| force.map(Formula::number));
    let [gravity, body_force] = domain.timed_forces.clone().unwrap_or_else(steady);
    out.vector("gravity", &gravity);
    out.vector("body_force", &body_force);
}

fn counts(node: &Node, dim: usize) -> Result<[usize; 3]> {
    let counts = node.per_axis(dim, 1, Node::count)?;
    let total: f64 = counts.iter().map(|&count| count as f64).product();
    let most = MAX_CELLS.min(usize::MAX as u64) as f64;
    if total > most {
        return Err(node.conflict(None, format_args!("gives {total:.2e} cells, which is too many; the most is 4096³")));
    }
    if let Some(count) = counts.iter().find(|&&count| count > MAX_SIDE) {
        return Err(node.conflict(None, format_args!("has {count} cells along one axis; the most is {MAX_SIDE}")));
    }
    Ok(counts.map(|count| count as usize))
}

fn cubic(domain: &Domain, cells: [usize; 3]) -> bool {
    let side = |a: usize| domain.size[a] / cells[a] as f64;
    (1..domain.dim).all(|a| (side(a) / side(0) - 1.0).abs() <= ROUNDING)
}

/// Says what is wrong, with the nearest counts that work and a size that does.
fn not_cubic(domain: &Domain) -> String {
    let Domain { dim, cells, size, .. } = *domain;
    let sides: Vec<_> = (0..dim).map(|a| rounded(size[a] / cells[a] as f64)).collect();
    let fitting_size: Vec<_> = (0..dim).map(|a| rounded(cells[a] as f64 * domain.spacing())).collect();
    let fitting_cells = (0..=cells[0].clamp(16, 10_000))
        .flat_map(|change| [cells[0] + change, cells[0].saturating_sub(change)])
        .map(|count| size.map(|length| (length / size[0] * count as f64).round() as usize))
        .find(|&counts| cubic(domain, counts))
        .map_or(String::new(), |counts| format!("cells = {:?} or ", &counts[..dim]));
    let shape = if dim == 2 { "squares" } else { "cubes" };
    format!("must make the cells {shape}, but their sides are {sides:?}; use {fitting_cells}size = {fitting_size:?}")
}
