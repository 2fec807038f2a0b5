//! Joins loose triangles into shells that are closed and wound one way.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, I64Vec3};
use rayon::prelude::*;

use super::MOST_ROUNDING;
use super::polygon::Segment;
use crate::geometry::body::tree::{Tree, Triangle, area_vector};
use crate::sets::Sets;

/// Open edges closer than this, and than this fraction of their length, are two sides of a crack, not a hole's rim.
const CRACK: f64 = 0.1;

pub(super) struct Shells {
    pub triangles: Vec<Triangle>,
    /// How many of them are the file's. The rest are lids.
    pub drawn: usize,
    /// Whether each triangle was turned over to agree with its shell.
    pub turned: Vec<bool>,
    /// The triangles of each shell.
    pub members: Vec<Vec<usize>>,
    /// Pairs of triangles that have an edge to themselves.
    pub neighbours: Vec<[u32; 2]>,
    /// The one with the longest rim comes first.
    pub holes: Vec<Hole>,
    /// The width and place of the widest crack.
    pub crack: (f64, DVec3),
}

#[derive(Clone)]
pub(super) struct Hole {
    pub rim: Vec<Segment>,
    pub middle: DVec3,
    /// The triangles that cover it.
    pub lid: Range<usize>,
    pub shell: usize,
}

impl Shells {
    /// The area of those of the lids that are not flat, over that of the file's triangles.
    pub fn warped_share(&self, holes: &[&Hole]) -> f64 {
        let area = |triangles: &[Triangle]| triangles.iter().map(|it| area_vector(it).length()).sum::<f64>();
        let lid = |hole: &Hole| &self.triangles[hole.lid.clone()];
        let is_warped = |hole: &&&Hole| {
            let normal = lid(hole).iter().map(area_vector).sum::<DVec3>().normalize_or(DVec3::Z);
            hole.rim.iter().any(|[p, _]| (p - hole.middle).dot(normal).abs() > MOST_ROUNDING)
        };
        let warped: f64 = holes.iter().filter(is_warped).map(|hole| area(lid(hole))).sum();
        if warped > 0.0 { warped / area(&self.triangles[..self.drawn]) } else { 0.0 }
    }
}

/// One triangle's use of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// The lower vertex first.
    edge: [u32; 2],
    face: u32,
    forward: bool,
}

impl Side {
    fn ends(&self, vertices: &[DVec3]) -> [DVec3; 2] {
        let [a, b] = self.edge.map(|vertex| vertices[vertex as usize]);
        if self.forward { [a, b] } else { [b, a] }
    }
}

pub(super) fn stitch(loose: Vec<Triangle>, tolerance: f64) -> Shells {
    let (vertices, faces) = weld(loose, tolerance / 2.0);
    let mut sets = Sets::new(faces.len());
    let (neighbours, open) = join_edges(&faces, &mut sets);
    let (rims, crack) = join_cracks(&open, &vertices, &mut sets);
    let mut triangles: Vec<Triangle> = faces.iter().map(|face| face.map(|v| vertices[v as usize])).collect();

    // A fan over each hole keeps the distance continuous across it.
    let (mut holes, mut bases, mut members) = (Vec::new(), Vec::new(), sets.groups());
    for rim in loops(&rims, &mut sets) {
        let edges = || rim.iter().map(|&side| rims[side].ends(&vertices));
        let length: f64 = edges().map(|[a, b]| a.distance(b)).sum();
        let middle = edges().map(|[a, b]| a.midpoint(b) * a.distance(b)).sum::<DVec3>() / length;
        let (lid, first) = (triangles.len()..triangles.len() + rim.len(), sets.root(rims[rim[0]].face as usize));
        let shell = members.partition_point(|shell| shell[0] < first);
        members[shell].extend(lid.clone());
        triangles.extend(edges().map(|[a, b]| [b, a, middle]));
        bases.extend(rim.iter().map(|&side| rims[side].face as usize));
        holes.push((length, Hole { rim: edges().collect(), middle, lid, shell }));
    }
    holes.sort_by(|a, b| b.0.total_cmp(&a.0));

    let turned: Vec<bool> = (0..faces.len()).chain(bases).map(|face| sets.find(face).1).collect();
    triangles.iter_mut().zip(&turned).filter(|(_, turned)| **turned).for_each(|(triangle, _)| triangle.swap(1, 2));
    let holes = holes.into_iter().map(|hole| hole.1).collect();
    Shells { triangles, drawn: faces.len(), turned, members, neighbours, holes, crack }
}

/// Merges corners that lie within `tolerance`, and drops the triangles that this collapses.
fn weld(triangles: Vec<Triangle>, tolerance: f64) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    // Bins are much wider than the tolerance, so that most corners look in only one. Each is a linked list.
    let bin = |p: DVec3| (p / (32.0 * tolerance)).round().as_i64vec3();
    let mut newest = HashMap::<I64Vec3, u32>::new();
    let (mut vertices, mut older) = (Vec::<DVec3>::new(), Vec::<Option<u32>>::new());
    let mut number = |p: DVec3| {
        let (low, high) = (bin(p - tolerance), bin(p + tolerance));
        let rows = (low.z..=high.z).flat_map(|k| (low.y..=high.y).map(move |j| (j, k)));
        let found = rows
            .flat_map(|(j, k)| (low.x..=high.x).map(move |i| I64Vec3::new(i, j, k)))
            .flat_map(|key| std::iter::successors(newest.get(&key).copied(), |&vertex| older[vertex as usize]))
            .find(|&vertex| vertices[vertex as usize].distance_squared(p) <= tolerance * tolerance);
        found.unwrap_or_else(|| {
            older.push(newest.insert(bin(p), vertices.len() as u32));
            vertices.push(p);
            vertices.len() as u32 - 1
        })
    };
    let faces = triangles.iter().map(|t| t.map(&mut number)).filter(|[a, b, c]| a != b && b != c && c != a).collect();
    (vertices, faces)
}

/// Joins faces across shared edges. Returns the plain pairs, and the sides that are left without a partner.
fn join_edges(faces: &[[u32; 3]], sets: &mut Sets) -> (Vec<[u32; 2]>, Vec<Side>) {
    let mut sides: Vec<Side> = (0..)
        .zip(faces)
        .flat_map(|(face, &[a, b, c])| {
            [(a, b), (b, c), (c, a)].map(|(a, b)| Side { edge: [a.min(b), a.max(b)], face, forward: a < b })
        })
        .collect();
    sides.par_sort_unstable();
    let edges = || sides.chunk_by(|a, b| a.edge == b.edge);
    let mut join = |a: &Side, b: &Side| sets.join(a.face as usize, b.face as usize, a.forward == b.forward);

    let (mut neighbours, mut open, mut consistent) = (Vec::new(), Vec::new(), true);
    for edge in edges() {
        if let [a, b] = edge {
            join(a, b);
            neighbours.push([a.face, b.face]);
            consistent &= a.forward != b.forward;
        }
    }
    // More than two faces meet where bodies touch. Files list one body after another, so faces pair up in order:
    // each with one that runs the other way, if the winding can be trusted.
    for edge in edges().filter(|edge| edge.len() != 2) {
        let (first, second): (Vec<_>, Vec<_>) =
            edge.iter().enumerate().partition(|(index, side)| if consistent { side.forward } else { index % 2 == 0 });
        first.iter().zip(&second).for_each(|(a, b)| join(a.1, b.1));
        open.extend(first.iter().skip(second.len()).chain(second.iter().skip(first.len())).map(|side| *side.1));
    }
    (neighbours, open)
}

/// Joins faces whose open edges run side by side, as where patches were meshed apart. Returns the other open
/// sides, and the widest crack.
fn join_cracks(open: &[Side], vertices: &[DVec3], sets: &mut Sets) -> (Vec<Side>, (f64, DVec3)) {
    let ends: Vec<_> = open.iter().map(|side| side.ends(vertices)).collect();
    let tree = Tree::new(&ends.iter().map(|&[a, b]| [a, b, b]).collect::<Vec<_>>());
    let alignment = |a: usize, b: usize| {
        (ends[a][1] - ends[a][0]).normalize_or_zero().dot((ends[b][1] - ends[b][0]).normalize_or_zero())
    };
    let partners: Vec<_> = (0..open.len())
        .into_par_iter()
        .map(|side| {
            let [a, b] = ends[side];
            tree.nearest_where(a.midpoint(b), CRACK * a.distance(b).min(1.0), |index| {
                let other = tree.sources[index] as usize;
                open[other].face != open[side].face && alignment(side, other).abs() > 0.9
            })
        })
        .collect();
    let (mut rims, mut widest) = (Vec::new(), (0.0, DVec3::ZERO));
    for (side, partner) in partners.into_iter().enumerate() {
        let Some(hit) = partner else {
            rims.push(open[side]);
            continue;
        };
        let other = tree.sources[hit.index] as usize;
        sets.join(open[side].face as usize, open[other].face as usize, alignment(side, other) > 0.0);
        if hit.distance > widest.0 {
            widest = (hit.distance, hit.point);
        }
    }
    (rims, widest)
}

/// Groups the sides of one shell that touch.
fn loops(rims: &[Side], shells: &mut Sets) -> Vec<Vec<usize>> {
    let (mut loops, mut seen) = (Sets::new(rims.len()), HashMap::new());
    for (index, side) in rims.iter().enumerate() {
        for vertex in side.edge {
            loops.join(index, *seen.entry((shells.find(side.face as usize).0, vertex)).or_insert(index), false);
        }
    }
    loops.groups()
}
