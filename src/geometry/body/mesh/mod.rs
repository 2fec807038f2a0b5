//! Bodies from STL files: read, stitched into closed shells, oriented, and stripped of buried faces.

mod checks;
mod orient;
mod polygon;
pub(super) mod samples;
mod section;
mod skin;
mod stitch;
mod stl;
#[cfg(test)]
mod tests;
mod winding;

use std::path::Path;

use glam::{DMat3, DVec3, USizeVec3};

use super::frame::{ASKEW, Bounds, Frame};
use super::lattice::{Tile, flatten, indices};
use super::tree::Tree;
use crate::sets::Sets;
use winding::Winding;

/// STL coordinates have six or seven digits, so points this close, relative to the largest, are the same.
const PRECISION: f64 = 1e-5;

/// The most, in cells, that is put down to the rounding of coordinates.
const MOST_ROUNDING: f64 = 1e-2;

pub(super) struct Mesh {
    solid: Winding,
    /// The true surface, where that is not all of the solid's triangles. In a planar case, its outline.
    skin: Option<Tree>,
    planar: bool,
    tolerance: f64,
    /// The width of the widest crack.
    crack: f64,
}

impl Mesh {
    /// `linear` and then `offset` take the file's coordinates to cells. An error continues a sentence that starts
    /// with the file's name, and a note one that starts with the body's.
    pub fn load(
        path: &Path,
        linear: DMat3,
        offset: DVec3,
        frame: &Frame,
        invert: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let mut triangles = stl::read(path)?;
        let mut largest = 0.0_f64;
        for corner in triangles.iter_mut().flatten() {
            let turned = linear * *corner;
            largest = largest.max(turned.abs().max_element());
            *corner = turned + offset;
        }
        let tolerance = (PRECISION * largest).min(MOST_ROUNDING);
        let bounds = Bounds::of(triangles.iter().flatten().copied());
        checks::size(&bounds, frame)?;
        if frame.planar {
            section::align(&mut triangles, frame, tolerance, notes)?;
        }
        // Beyond this, an f64 no longer holds a small part of a cell.
        if !Bounds::around(DVec3::ZERO, DVec3::splat(1e10)).holds(&bounds) {
            return Err(checks::misses(&bounds, frame));
        }

        let mut shells = stitch::stitch(triangles, tolerance);
        let (crack, crack_place) = shells.crack;
        if let Some(&hole) = shells.holes.first() {
            let (count, place) = (shells.holes.len(), frame.place(hole));
            let holes = if count == 1 { "its hole".into() } else { format!("{count} holes, the largest") };
            notes.push(format!("is an open mesh; a lid was put on {holes} near {place}"));
        } else if crack > MOST_ROUNDING {
            notes
                .push(format!("is an open mesh, with a crack near {} that is taken as shut", frame.place(crack_place)));
        }
        if let Some(place) = orient::orient(&mut shells, tolerance).map(|p| frame.place(p)) {
            notes.push(format!("has an inner shell near {place} that is taken as solid; a cavity must face inwards"));
        }

        let solid = Winding::new(&shells.triangles);
        let mut skin = skin::skin(&shells, &solid, &frame.contacts(&bounds.padded(tolerance)), tolerance);
        if skin.as_ref().unwrap_or(&shells.triangles).is_empty() && frame.period.min_element() == 0.0 {
            return Err("encloses no volume; a solid needs a closed surface, so give a sheet some thickness".into());
        }
        if frame.planar {
            skin = Some(section::outline(skin.as_ref().unwrap_or(&shells.triangles)));
            if skin.as_ref().is_some_and(Vec::is_empty) {
                return Err("has no outline in the plane z = 0, which a planar case takes; move it along z".into());
            }
        }
        let mesh = Self { solid, skin: skin.map(|skin| Tree::new(&skin)), planar: frame.planar, tolerance, crack };
        checks::place(mesh.surface(), &bounds, frame)?;
        notes.extend(checks::thinness(mesh.surface(), &bounds, frame, invert, tolerance));
        Ok(mesh)
    }

    pub fn bounds(&self) -> Bounds {
        self.solid.tree.bounds()
    }

    fn surface(&self) -> &Tree {
        self.skin.as_ref().unwrap_or(&self.solid.tree)
    }

    pub fn sample(&self, shifts: &[DVec3], tile: &Tile, band: f64, out: &mut [f64]) {
        let (surface, center, reach) = (self.surface(), tile.bounds().center(), band.max(1.0));
        out.fill(reach);
        let mut is_near = false;
        for &shift in shifts {
            let Some(mut guess) = surface.nearest(center - shift, reach + tile.bounds().radius(), None) else {
                continue;
            };
            is_near = true;
            for (distance, p) in out.iter_mut().zip(tile.points()) {
                if let Some(hit) = surface.nearest(p - shift, *distance, Some(guess.index)) {
                    // A face drawn on a plane of the lattice is on it, whichever way its coordinates were rounded.
                    *distance = if hit.distance < 0.1 * self.tolerance { 0.0 } else { hit.distance };
                    guess = hit;
                }
            }
        }
        if is_near {
            self.apply_signs(shifts, tile, out);
        } else if self.contains(shifts, center, reach) {
            out.fill(-reach);
        }
    }

    /// No surface passes between neighbours whose distances add up to more than a cell, so one test serves all the
    /// points that are linked in this way.
    fn apply_signs(&self, shifts: &[DVec3], tile: &Tile, distances: &mut [f64]) {
        let apart = 1.0 + 2.0 * self.crack + 4.0 * self.tolerance;
        let mut regions = Sets::new(distances.len());
        for (index, at) in indices(USizeVec3::ZERO, tile.counts).enumerate() {
            for next in USizeVec3::AXES.map(|axis| at + axis).into_iter().filter(|at| at.cmplt(tile.counts).all()) {
                let next = flatten(next, tile.counts);
                if distances[index] + distances[next] > apart {
                    regions.join(index, next, false);
                }
            }
        }
        for region in regions.groups() {
            let deepest = region.iter().fold(region[0], |a, &b| if distances[b] > distances[a] { b } else { a });
            if distances[deepest] > 0.0 && self.contains(shifts, tile.point(deepest), distances[deepest]) {
                region.iter().for_each(|&index| distances[index] = -distances[index]);
            }
        }
    }

    /// Tests two points within `clearance` of `p`, since any one might fall between two faces that abut.
    fn contains(&self, shifts: &[DVec3], p: DVec3, clearance: f64) -> bool {
        let aside = 0.5 * clearance * if self.planar { ASKEW.with_z(0.0) } else { ASKEW };
        shifts.iter().any(|&shift| self.solid.contains(p - shift + aside) || self.solid.contains(p - shift - aside))
    }
}
