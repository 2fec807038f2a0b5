//! Catches the usual mistakes with a mesh: wrong units, a wrong place, and parts that the grid cannot hold.

use glam::DVec3;
use rayon::prelude::*;

use super::stitch::Shells;
use super::{MOST_ROUNDING, polygon, section};
use crate::geometry::body::frame::{Bounds, Frame, brief};
use crate::geometry::body::tree::{Tree, Triangle, closest};

/// A part thinner than this many cells can slip between the points of the grid, or be pierced.
const THIN: f64 = 1.5;

/// About how many small triangles are probed for thinness. Every large one is.
const PROBES: usize = 50_000;

/// Lids that are not flat, and have this share of a mesh's area, cover more than flaws.
pub(super) const DOUBTFUL: f64 = 0.05;

/// Refuses a mesh whose size shows that it is in other units than the case.
pub(super) fn size(mesh: &Bounds, frame: &Frame) -> Result<(), String> {
    let sides = &mesh.size().to_array()[..frame.dim()];
    let longest = sides.iter().copied().fold(0.0, f64::max);
    let domain = frame.bounds().size().max_element();
    // A long pipe or a wide plate may reach far beyond the domain, but not in every direction.
    let (fault, factor) = if longest > 100.0 * domain && sides.iter().all(|&side| side > domain) {
        ("large", -1.0)
    } else if longest < (domain / 300.0).max(0.5) {
        ("small", 1.0)
    } else {
        return Ok(());
    };
    let thousands = ((longest / domain).log10().abs() / 3.0).round().clamp(1.0, 100.0);
    Err(format!(
        "is far too {fault} for the domain: {}. If the file is in other units, try a `scale` {} times the present one",
        spans(mesh, frame),
        brief(1000_f64.powf(factor * thousands))
    ))
}

/// Refuses a mesh none of whose surface is in the domain.
pub(super) fn place(surface: &[Triangle], mesh: &Bounds, frame: &Frame) -> Result<(), String> {
    let shifts = frame.shifts(mesh);
    if surface.par_iter().any(|triangle| spot(triangle, &shifts, frame).is_some()) {
        Ok(())
    } else {
        Err(misses(mesh, frame))
    }
}

pub(super) fn misses(mesh: &Bounds, frame: &Frame) -> String {
    format!("has no surface in the domain: {}. Check `scale` and `translate`", spans(mesh, frame))
}

/// A warning about the holes that got lids, or else the widest crack. Outside `core`, rims are no flaws.
pub(super) fn flaws(shells: &Shells, core: Option<&Bounds>, mesh: &Bounds, frame: &Frame) -> Option<String> {
    let Some(largest) = shells.holes.first() else {
        let (width, place) = shells.crack;
        let is_within =
            |core: &Bounds| (0..frame.dim()).all(|a| (place[a] - core.min[a]).min(core.max[a] - place[a]) > width);
        return (width > MOST_ROUNDING && core.is_none_or(is_within))
            .then(|| format!("is an open mesh, with a crack near {} that is taken as shut", frame.place(place)));
    };
    let count = shells.holes.len();
    let holes = if count == 1 { "its hole".into() } else { format!("{count} holes, the largest") };
    let mut note = format!("is an open mesh; a lid was put on {holes} near {}", frame.place(largest.middle));
    if shells.warped_share(&shells.holes.iter().collect::<Vec<_>>()) > DOUBTFUL {
        note += &format!(". If the faces of the box should close it instead: {}", how_to_close(mesh, frame));
    }
    Some(note)
}

/// For a surface that neither lids nor the faces of the box can close.
pub(super) fn stops_short(mesh: &Bounds, frame: &Frame) -> String {
    format!("is an open surface whose rims stop short of the faces of the box: {}", how_to_close(mesh, frame))
}

fn how_to_close(mesh: &Bounds, frame: &Frame) -> String {
    format!(
        "{}. Make it reach those faces with `scale`, `translate` or `domain.size`, or close it in the file",
        spans(mesh, frame)
    )
}

fn spans(mesh: &Bounds, frame: &Frame) -> String {
    format!("it spans {}, and the domain {}", frame.span(mesh), frame.span(&frame.bounds()))
}

/// A point of the triangle whose copy is in the domain, and the shift of that copy.
fn spot(triangle: &Triangle, shifts: &[DVec3], frame: &Frame) -> Option<(DVec3, DVec3)> {
    shifts.iter().find_map(|&shift| {
        let part = polygon::clip(triangle, &frame.bounds().padded(1e-2).shifted(-shift));
        (!part.is_empty()).then(|| (polygon::middle(&part), shift))
    })
}

/// A warning about the thinnest place where two faces stand back to back.
pub(super) fn thinness(surface: &Tree, mesh: &Bounds, frame: &Frame, invert: bool, tolerance: f64) -> Option<String> {
    let sign = if invert { -1.0 } else { 1.0 };
    let facing = |t: &Triangle| sign * section::facing(t, frame);
    let (shifts, stride) = (frame.shifts(mesh), surface.triangles.len().div_ceil(PROBES));
    let probes = surface.triangles.par_iter().enumerate();
    let (thickness, place) = probes
        .filter(|(index, triangle)| index % stride == 0 || facing(triangle).length() > 1.0)
        .filter_map(|(_, triangle)| {
            let normal = facing(triangle).try_normalize()?;
            let (p, shift) = spot(triangle, &shifts, frame)?;
            let opposite = surface.nearest_where(p, THIN, |index| {
                let other = &surface.triangles[index];
                let back = facing(other).normalize_or_zero();
                let depth = (p - other[0]).dot(back) / normal.dot(back);
                let exit = p - depth * normal;
                back.dot(normal) < -0.9 && depth > 2.0 * tolerance && closest(other, exit).distance(exit) < 1e-6
            })?;
            Some((opposite.distance, p + shift))
        })
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "is only {thickness:.2} cells thick near {}, which the grid does not resolve; use more cells or thicken it",
        frame.place(place)
    ))
}
