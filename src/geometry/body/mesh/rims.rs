//! Decides how an open mesh is closed: along the faces of the box, where its rims lie on them, or else with lids.

use glam::DVec3;

use super::orient::STRAY;
use super::polygon::Segment;
use super::sides::Sides;
use super::stitch::{Hole, Shells};
use super::{MOST_ROUNDING, checks};
use crate::geometry::body::frame::{Bounds, Frame, Side};
use crate::geometry::body::tree::{Triangle, area_vector};

/// An isosurface ends up to a voxel short of the faces. That is taken to be a cell, or as much as its rims' edges
/// suggest, up to a share of the box.
const CELL: f64 = 1.1;
const MOST_SHARE: f64 = 0.15;

/// Fewer edges than this were drawn, and tell of no voxels.
const MANY_EDGES: usize = 12;

/// Lids that are not flat, and have this share of a mesh's area, show it to be a sheet and not a body.
const MOST_LIDS: f64 = 0.7;

/// A surface that the faces of the box close.
pub(super) struct Open {
    pub sides: Sides,
    /// The part of the box that no rim enters.
    pub core: Bounds,
    /// Whether it is a height above the floor.
    pub is_sheet: bool,
}

/// The rims that lie along the faces of the box, or beyond them.
struct Rims<'a> {
    holes: Vec<&'a Hole>,
    frame: &'a Frame,
    /// How far inside the faces across each axis they may lie.
    reach: DVec3,
}

/// `None` if lids serve. Otherwise the holes that the faces close are taken from `shells`.
pub(super) fn close(shells: &mut Shells, mesh: &Bounds, frame: &Frame, tolerance: f64) -> Result<Option<Open>, String> {
    let (rims, others) = Rims::find(&shells.holes, mesh, frame);
    let is_sheet = rims.are_of_a_sheet(shells);
    let have_lids = !is_sheet && rims.holes.iter().all(|hole| rims.face_of(hole).is_some());
    // Warped lids are a guess, and more so on a surface that is no body without the box.
    let may_be_a_body = have_lids && !are_cut_by_bounds(&shells.holes, mesh);
    if shells.warped_share(&others) > if may_be_a_body { MOST_LIDS } else { checks::DOUBTFUL } {
        return Err(checks::stops_short(mesh, frame));
    }
    if have_lids && rims.are_of_a_body(mesh) {
        return Ok(None);
    }
    let core = rims.core(is_sheet);
    let sides = rims.surface(shells, &core, is_sheet).and_then(|it| Sides::new(&it, &core, frame, tolerance));
    let Some(sides) = sides else {
        return if have_lids {
            Ok(None)
        } else {
            Err("is open along the faces of the box, and its triangles do not agree on which side is inside. Wind \
                 them all to face outwards, and give surfaces that cross each other a file each"
                .into())
        };
    };
    shells.holes = others.into_iter().cloned().collect();
    Ok(Some(Open { sides, core, is_sheet }))
}

/// Whether many edges all lie on the faces of the mesh's own bounds, as those of an isosurface do.
fn are_cut_by_bounds(holes: &[Hole], mesh: &Bounds) -> bool {
    let is_on =
        |[a, b]: &Segment, corner: DVec3| (a - corner).abs().max((b - corner).abs()).min_element() < MOST_ROUNDING;
    let mut edges = holes.iter().flat_map(|hole| &hole.rim);
    edges.clone().count() >= MANY_EDGES && edges.all(|edge| is_on(edge, mesh.min) || is_on(edge, mesh.max))
}

impl<'a> Rims<'a> {
    /// Also gives the other holes.
    fn find(holes: &'a [Hole], mesh: &Bounds, frame: &'a Frame) -> (Self, Vec<&'a Hole>) {
        let mut lengths: Vec<f64> = holes.iter().flat_map(|hole| &hole.rim).map(|[a, b]| a.distance(*b)).collect();
        lengths.sort_by(f64::total_cmp);
        let voxel = if lengths.len() < MANY_EDGES { 0.0 } else { 2.0 * lengths[lengths.len() / 2] };
        let reach = frame.bounds().size().map(|side| voxel.min(MOST_SHARE * side).max(CELL.min(side / 4.0)));
        let rims = Self { holes: Vec::new(), frame, reach };
        // A flaw near a face does not reach as far as the surface around it does.
        let is_outermost =
            |edge, face: Side| rims.depth(edge, face) <= rims.clearance(mesh, face).max(0.0) + reach[face.axis] / 4.0;
        let is_on_faces = |hole: &&'a Hole| {
            hole.rim.iter().all(|edge| Side::all().any(|face| rims.is_on(edge, face)))
                && hole
                    .rim
                    .iter()
                    .any(|edge| Side::all().any(|face| rims.is_on(edge, face) && is_outermost(edge, face)))
        };
        let (holes, others) = holes.iter().partition(is_on_faces);
        (Self { holes, ..rims }, others)
    }

    fn depth(&self, [a, b]: &Segment, face: Side) -> f64 {
        self.frame.depth(*a, face).max(self.frame.depth(*b, face))
    }

    /// Between the mesh and a face, and negative if it reaches beyond.
    fn clearance(&self, mesh: &Bounds, face: Side) -> f64 {
        self.frame.depth(mesh.min, face).min(self.frame.depth(mesh.max, face))
    }

    fn is_on(&self, edge: &Segment, face: Side) -> bool {
        self.depth(edge, face) <= self.reach[face.axis]
    }

    fn edges(&self) -> impl Iterator<Item = &Segment> {
        self.holes.iter().flat_map(|hole| &hole.rim)
    }

    /// The one face that a rim lies along, and its depth there. A planar case's faces across z come first.
    fn face_of(&self, hole: &Hole) -> Option<(Side, f64)> {
        let depth = |face| hole.rim.iter().map(|edge| self.depth(edge, face)).fold(f64::NEG_INFINITY, f64::max);
        let faces = Side::all().map(|face| (face, depth(face))).filter(|&(face, depth)| depth <= self.reach[face.axis]);
        let is_real = |face: Side| face.axis < self.frame.dim();
        faces.min_by(|a, b| is_real(a.0).cmp(&is_real(b.0)).then(a.1.total_cmp(&b.1)))
    }

    /// Whether the rims, each along one face, are flaws or missing ends of a body, and not where a surface was cut.
    fn are_of_a_body(&self, mesh: &Bounds) -> bool {
        let (frame, faces) = (self.frame, self.holes.iter().filter_map(|hole| self.face_of(hole)).collect::<Vec<_>>());
        let clearance = |face| self.clearance(mesh, face);
        let is_flaw = |&(face, depth): &(Side, f64)| depth > clearance(face).max(0.0) + MOST_ROUNDING;
        let is_base = |&(face, depth): &(Side, f64)| face == faces[0].0 && depth <= MOST_ROUNDING;
        let re_enters = |face: Side| {
            let has_rims = faces.iter().any(|(other, _)| other.axis == face.axis);
            frame.period[face.axis] > 0.0 && !has_rims && clearance(face) < -MOST_ROUNDING
        };
        frame.open.is_none()
            || faces.iter().all(|(face, _)| face.axis >= frame.dim())
            || faces.iter().all(is_base)
            || faces.iter().any(is_flaw)
            || Side::all().any(re_enters)
    }

    /// Whether they belong to one shell, which has one height at each place over the floor.
    fn are_of_a_sheet(&self, shells: &Shells) -> bool {
        let (Some(first), up) = (self.holes.first(), self.frame.dim() - 1) else { return false };
        let (net, gross) = self.shadows(shells, first.shell);
        let floor = self.frame.bounds().size().to_array()[..up].iter().product::<f64>();
        let spans_x = || [false, true].map(|is_high| self.edges().any(|it| self.is_on(it, Side { axis: 0, is_high })));
        self.holes.iter().all(|hole| hole.shell == first.shell)
            && self.edges().all(|edge| Side::all().any(|face| face.axis != up && self.is_on(edge, face)))
            && net.abs() > (1.0 - STRAY) * gross
            && if self.frame.planar { spans_x() == [true; 2] } else { net.abs() > floor / 4.0 }
    }

    /// The area that a shell shows from above, with and without regard to which way it faces.
    fn shadows(&self, shells: &Shells, shell: usize) -> (f64, f64) {
        let own = shells.members[shell].iter().filter(|&&face| face < shells.drawn);
        let shadows = own.map(|&face| area_vector(&shells.triangles[face])[self.frame.dim() - 1]);
        shadows.fold((0.0, 0.0), |(net, gross), shadow| (net + shadow, gross + shadow.abs()))
    }

    /// The box, with each face moved in past the rims that lie along it.
    fn core(&self, is_sheet: bool) -> Bounds {
        let faces = || Side::all().filter(|face| !is_sheet || face.axis != self.frame.dim() - 1);
        let choice = |edge| {
            let mut near: Vec<_> =
                faces().filter(|&it| self.is_on(edge, it)).map(|it| (self.depth(edge, it), it)).collect();
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            (near.get(1).map_or(f64::INFINITY, |second| second.0 - near[0].0), near)
        };
        // An edge near two faces comes last, when its own has most likely been moved past it.
        let mut choices: Vec<_> = self.edges().map(choice).collect();
        choices.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut insets = [[0.0; 2]; 3];
        for (_, near) in choices {
            let (depth, face) = near[0];
            if near.iter().all(|(depth, face)| *depth > insets[face.axis][usize::from(face.is_high)]) {
                insets[face.axis][usize::from(face.is_high)] = depth;
            }
        }
        let [low, high] = [0, 1].map(|side| DVec3::from(insets.map(|inset| inset[side])));
        Bounds { min: low, max: self.frame.bounds().max - high }
    }

    /// The triangles without the lids of these rims, facing out of the body. `None` if the file cannot tell how.
    fn surface(&self, shells: &Shells, core: &Bounds, is_sheet: bool) -> Option<Vec<Triangle>> {
        let mut is_kept = vec![true; shells.triangles.len()];
        self.holes.iter().for_each(|hole| is_kept[hole.lid.clone()].fill(false));
        let (mut surface, mut faces_down) = (Vec::new(), false);
        for (shell, members) in shells.members.iter().enumerate() {
            let (own, mut areas) = (members.iter().filter(|&&face| is_kept[face]), [0.0; 2]);
            for &face in own.clone() {
                areas[usize::from(shells.turned[face])] += area_vector(&shells.triangles[face]).length();
            }
            let is_turned = areas[1] > areas[0];
            if is_sheet && shell == self.holes[0].shell {
                faces_down = (self.shadows(shells, shell).0 < 0.0) != is_turned;
            } else if areas[0].min(areas[1]) > STRAY * (areas[0] + areas[1]) {
                return None;
            }
            let order = if is_turned { [0, 2, 1] } else { [0, 1, 2] };
            surface.extend(own.map(|&face| order.map(|corner| shells.triangles[face][corner])));
        }
        // A body that lacks only its base is what it encloses, however it is wound.
        let base = Side::all().find(|&face| self.edges().all(|edge| self.is_on(edge, face))).filter(|_| !is_sheet);
        let faces_in = base.is_some_and(|face| {
            let apex = if face.is_high { core.max } else { core.min };
            surface
                .iter()
                .map(|it| area_vector(it)[face.axis] * (it[0] + it[1] + it[2] - 3.0 * apex)[face.axis])
                .sum::<f64>()
                < 0.0
        });
        if faces_down || faces_in {
            surface.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Some(surface)
    }
}
