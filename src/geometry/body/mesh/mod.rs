//! Bodies from mesh files: read, stitched into closed shells, oriented, and stripped of buried faces.

mod checks;
mod ends;
mod lines;
mod orient;
mod polygon;
mod read;
mod rims;
pub(super) mod samples;
mod section;
mod sides;
mod skin;
mod stitch;
#[cfg(test)]
mod tests;
mod winding;

use glam::{DMat3, DVec3, USizeVec3};

use super::frame::{ASKEW, Bounds, Frame, brief, rotation};
use super::lattice::{Tile, flatten, indices};
use super::tree::{Tree, Triangle};
use crate::case::MeshFile;
use crate::sets::Sets;
use read::Drawing;
use rims::Open;
use sides::Sides;
use stitch::Shells;
use winding::Winding;

/// STL coordinates have six or seven digits, so points this close, relative to the largest, are the same.
const PRECISION: f64 = 1e-5;

/// The most, in cells, that is put down to the rounding of coordinates.
const MOST_ROUNDING: f64 = 1e-2;

pub(super) struct Mesh {
    solid: Solid,
    /// The true surface, where that is not all of the solid's triangles. In a planar case, its outline.
    skin: Option<Tree>,
    /// Beyond this, the body goes straight on from how it is on the nearest face.
    core: Bounds,
    planar: bool,
    tolerance: f64,
    /// The width of the widest crack.
    crack: f64,
    pub summary: Vec<String>,
}

enum Solid {
    Closed(Winding),
    /// Closed by the faces of the box.
    Open(Sides),
}

impl Mesh {
    /// An error continues a sentence that starts with the file's name, and a note one that starts with the body's.
    pub fn load(file: &MeshFile, frame: &Frame, invert: bool, notes: &mut Vec<String>) -> Result<Self, String> {
        let Drawing { mut triangles, format, unit } = read::read(&file.path)?;
        let scale = file.scale.unwrap_or([unit.map_or(1.0, |unit| unit.metres); 3]);
        let tolerance = place(&mut triangles, scale.into(), file, frame);
        let bounds = Bounds::of(triangles.iter().flatten().copied());
        checks::size(&bounds, frame).map_err(|cause| match unit.filter(|_| file.scale.is_none()) {
            Some(unit) => format!("{cause}, which is {} for the {} that it states", brief(unit.metres), unit.name),
            None => cause,
        })?;
        let units = unit.map_or(String::new(), |unit| match file.scale {
            Some(_) => format!(", in {}, which `scale` overrides", unit.name),
            None => format!(", in {}, converted to metres", unit.name),
        });
        let mut summary =
            vec![format!("{format}, {} triangles{units}", triangles.len()), format!("spans {}", frame.span(&bounds))];
        if frame.planar {
            section::align(&mut triangles, frame, tolerance, notes)?;
        }
        // Beyond this, an f64 no longer holds a small part of a cell.
        if !Bounds::around(DVec3::ZERO, DVec3::splat(1e10)).holds(&bounds) {
            return Err(checks::misses(&bounds, frame));
        }

        let mut shells = stitch::stitch(triangles, tolerance);
        let open = rims::close(&mut shells, &bounds, frame, tolerance)?;
        notes.extend(checks::flaws(&shells, open.as_ref().map(|open| &open.core), &bounds, frame));
        let mut mesh = match open {
            Some(open) => Self::open(open, shells.crack.0, &bounds, frame, tolerance, invert, notes)?,
            None => Self::closed(shells, &bounds, frame, tolerance, notes)?,
        };
        notes.extend(checks::thinness(mesh.surface(), &mesh.bounds(), frame, invert, tolerance));
        summary.append(&mut mesh.summary);
        Ok(Self { summary, ..mesh })
    }

    fn closed(
        mut shells: Shells,
        bounds: &Bounds,
        frame: &Frame,
        tolerance: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        if let Some(place) = orient::orient(&mut shells, tolerance).map(|p| frame.place(p)) {
            notes.push(format!("has an inner shell near {place} that is taken as solid; a cavity must face inwards"));
        }
        let (solid, contacts) = (Winding::new(&shells.triangles), frame.contacts(&bounds.padded(tolerance)));
        let mut skin = skin::skin(&shells, &solid, &contacts, tolerance);
        if skin.as_ref().unwrap_or(&shells.triangles).is_empty() && frame.period.min_element() == 0.0 {
            return Err("encloses no volume; give a sheet some thickness, or let it span the box".into());
        }
        let overlaps = skin.is_some() && shells.members.len() > 1;
        let summary = vec![format!("encloses {}", enclosed(&solid.tree, overlaps, frame))];
        if frame.planar {
            skin = Some(outline(skin.as_ref().unwrap_or(&shells.triangles))?);
        }
        let surface = skin.as_ref().unwrap_or(&shells.triangles);
        checks::place(surface, bounds, frame)?;
        let (skin, core) = ends::open(surface, frame).map_or((skin, Bounds::ALL), |(kept, core)| (Some(kept), core));
        let (solid, skin) = (Solid::Closed(solid), skin.map(|skin| Tree::new(&skin)));
        Ok(Self { solid, skin, core, planar: frame.planar, tolerance, crack: shells.crack.0, summary })
    }

    fn open(
        Open { sides, mut core, is_sheet }: Open,
        crack: f64,
        bounds: &Bounds,
        frame: &Frame,
        tolerance: f64,
        invert: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let skin = frame.planar.then(|| outline(&sides.tree.triangles)).transpose()?;
        checks::place(skin.as_ref().unwrap_or(&sides.tree.triangles), &Bounds::ALL, frame)
            .map_err(|_| checks::misses(bounds, frame))?;
        if frame.planar {
            (core.min.z, core.max.z) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        let share = lines::share(&sides.tree, &frame.bounds(), &core.padded(-tolerance), |p| sides.contains(p).into());
        let volume = amount(share * frame.volume(&frame.bounds()), frame);
        let how = if is_sheet { "all below the sheet" } else { "with the faces of the box" };
        if !is_sheet {
            notes.push(format!(
                "is an open surface, and was closed along the faces of the box. By the way its triangles face, it \
                 fills {:.0}% of the box; switch `invert` if it should fill the rest",
                100.0 * if invert { 1.0 - share } else { share }
            ));
        }
        let (skin, summary) = (skin.map(|skin| Tree::new(&skin)), vec![format!("encloses {volume} or so, {how}")]);
        Ok(Self { solid: Solid::Open(sides), skin, core, planar: frame.planar, tolerance, crack, summary })
    }

    /// A surface that the box closes has no periodic copies, just as an image has none.
    pub fn bounds(&self) -> Bounds {
        match &self.solid {
            Solid::Closed(winding) => winding.tree.bounds(),
            Solid::Open(_) => Bounds::ALL,
        }
    }

    fn surface(&self) -> &Tree {
        let (Solid::Closed(Winding { tree, .. }) | Solid::Open(Sides { tree, .. })) = &self.solid;
        self.skin.as_ref().unwrap_or(tree)
    }

    pub fn sample(&self, shifts: &[DVec3], tile: &Tile, band: f64, out: &mut [f64]) {
        let (surface, center, reach) = (self.surface(), self.core.nearest(tile.bounds().center()), band.max(1.0));
        out.fill(reach);
        let mut is_near = false;
        for &shift in shifts {
            let Some(mut guess) = surface.nearest(center - shift, reach + tile.bounds().radius(), None) else {
                continue;
            };
            is_near = true;
            for (distance, p) in out.iter_mut().zip(tile.points()) {
                if let Some(hit) = surface.nearest(self.core.nearest(p) - shift, *distance, Some(guess.index)) {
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
        let points = [aside, -aside].map(|by| self.core.padded(-self.tolerance).nearest(self.core.nearest(p) + by));
        match &self.solid {
            Solid::Closed(winding) => shifts.iter().any(|&shift| points.iter().any(|&p| winding.contains(p - shift))),
            Solid::Open(sides) => sides.contains(points[0]),
        }
    }
}

/// Takes the file's coordinates to cells, and gives the distance within which points are the same.
fn place(triangles: &mut [Triangle], mut scale: DVec3, file: &MeshFile, frame: &Frame) -> f64 {
    if frame.planar {
        scale.z = scale.x.abs();
    }
    let linear = rotation(file.rotate) * DMat3::from_diagonal(scale / frame.spacing);
    let (offset, mut largest) = (frame.to_cells(file.translate), 0.0_f64);
    for corner in triangles.iter_mut().flatten() {
        let turned = linear * *corner;
        largest = largest.max(turned.abs().max_element());
        *corner = turned + offset;
    }
    (PRECISION * largest).min(MOST_ROUNDING)
}

fn outline(surface: &[Triangle]) -> Result<Vec<Triangle>, String> {
    Some(section::outline(surface))
        .filter(|outline| !outline.is_empty())
        .ok_or_else(|| "has no outline in the plane z = 0, which a planar case takes; move it along z".into())
}

/// The volume within a closed surface, or the area of its section. A sum over the faces would count overlaps twice.
fn enclosed(surface: &Tree, overlaps: bool, frame: &Frame) -> String {
    let mut space = surface.bounds();
    if overlaps {
        (space.min.x, space.max.x) = (space.min.x - 1.0, space.max.x + 1.0);
        if frame.planar {
            (space.min.z, space.max.z) = (0.0, 0.0);
        }
        return amount(lines::share(surface, &space, &space, |_| 0) * frame.volume(&space), frame) + " or so";
    }
    let outline = frame.planar.then(|| section::outline(&surface.triangles));
    let cone = |piece: &Triangle| section::facing(piece, frame).dot(piece[0] - space.center()) / frame.dim() as f64;
    amount(outline.as_ref().unwrap_or(&surface.triangles).iter().map(cone).sum(), frame)
}

fn amount(cells: f64, frame: &Frame) -> String {
    let what = if frame.planar { "an area" } else { "a volume" };
    format!("{what} of {}", brief(cells * frame.spacing.powi(frame.dim() as i32)))
}
