//! Inside or outside of a surface that is open along the faces of the box, by the crossings on the way from points
//! whose side is known. The way never leaves the box, so the faces need no lids.

use glam::DVec3;
use rayon::prelude::*;

use super::{polygon, section};
use crate::geometry::body::frame::{Bounds, Frame};
use crate::geometry::body::tree::{Tree, Triangle};

/// Where the known points lie in the box, as fractions that no drawn part favours. Two outvote one that sees a crack.
const ANCHORS: [[f64; 3]; 3] = [
    [0.414_213_6, 0.523_606_8, 0.447_213_6],
    [0.618_034_0, 0.367_879_4, 0.577_215_7],
    [0.564_189_6, 0.645_751_3, 0.381_966_0],
];

/// How many places on the surface are asked for the side of the known points, and the share that must agree.
const PROBES: usize = 400;
const AGREEMENT: f64 = 0.97;

/// How many lines through the box measure the volume.
const LINES: usize = 2048;

pub(super) struct Sides {
    pub tree: Tree,
    /// Each with the number of bodies that it is in.
    anchors: [(DVec3, i32); 3],
}

impl Sides {
    /// The triangles must have no rim within `core`. `None` unless they all face out of one and the same side.
    pub fn new(triangles: &[Triangle], core: &Bounds, frame: &Frame, tolerance: f64) -> Option<Self> {
        let flat = |p: DVec3| if frame.planar { p.with_z(0.0) } else { p };
        let anchors = ANCHORS.map(|share| (flat(core.min + core.size() * DVec3::from(share)), 0));
        let mut sides = Self { tree: Tree::new(triangles), anchors };
        let outline = frame.planar.then(|| section::outline(triangles));
        let probes = probes(outline.as_deref().unwrap_or(triangles), core, frame);
        for index in 0..anchors.len() {
            let depth = |&(p, normal): &(DVec3, DVec3)| {
                let [front, back] = [1.0, -1.0].map(|it| sides.rise(p + it * tolerance * normal, anchors[index].0));
                (front == back + 1).then_some(front)
            };
            let mut depths: Vec<_> = probes.par_iter().filter_map(depth).collect();
            depths.sort_unstable();
            let usual = depths.chunk_by(i32::eq).max_by_key(|run| run.len()).unwrap_or_default();
            if (usual.len() as f64) < AGREEMENT * probes.len() as f64 {
                return None;
            }
            sides.anchors[index].1 = usual.first().copied().unwrap_or(0);
        }
        Some(sides)
    }

    pub fn contains(&self, p: DVec3) -> bool {
        let [a, b, c] = self.anchors.map(|(anchor, depth)| move || depth + self.rise(anchor, p) > 0);
        let first = a();
        if first == b() { first } else { c() }
    }

    /// The share of the box that is inside, to about three digits. Beyond `core`, all is as on its faces.
    pub fn share(&self, core: &Bounds, frame: &Frame) -> f64 {
        let size = frame.bounds().size();
        let inside = |line: usize| {
            // Steps of the golden ratio spread the lines evenly.
            let across =
                DVec3::new(0.0, (line as f64 + 0.5) / LINES as f64, ((line + 1) as f64 * 0.618_033_989).fract());
            let [from, to] = [0.0, 1.0].map(|x| (size * across.with_x(x)).clamp(core.min, core.max));
            let mut length = if self.contains(from) { size.x } else { 0.0 };
            self.crossings(from, to, |at, step| length += f64::from(step) * (size.x - from.lerp(to, at).x));
            (length / size.x).clamp(0.0, 1.0)
        };
        (0..LINES).into_par_iter().map(inside).collect::<Vec<_>>().iter().sum::<f64>() / LINES as f64
    }

    /// How many more bodies hold `to` than `from`.
    fn rise(&self, from: DVec3, to: DVec3) -> i32 {
        let mut rise = 0;
        self.crossings(from, to, |_, step| rise += step);
        rise
    }

    /// Visits each crossing with the fraction of the way, and 1 if it leads in or -1 if it leads out.
    fn crossings(&self, from: DVec3, to: DVec3, mut visit: impl FnMut(f64, i32)) {
        let (way, inverse) = (to - from, (to - from).recip());
        let enter = |node: usize| {
            let bounds = self.tree.nodes[node].bounds.padded(1e-9);
            let (low, high) = ((bounds.min - from) * inverse, (bounds.max - from) * inverse);
            low.min(high).max_element().max(0.0) <= low.max(high).min_element().min(1.0)
        };
        self.tree.walk(enter, |index| {
            let [a, b, c] = self.tree.triangles[index].map(|corner| corner - from);
            // Two triangles get exactly opposite numbers for the edge that they share, so no line slips between.
            let turns = DVec3::new(way.dot(b.cross(c)), way.dot(c.cross(a)), way.dot(a.cross(b)));
            let at = a.dot(b.cross(c)) / turns.element_sum();
            if (turns.min_element() > 0.0 || turns.max_element() < 0.0) && (0.0..=1.0).contains(&at) {
                visit(at, if turns.x > 0.0 { -1 } else { 1 });
            }
        });
    }
}

/// Points spread evenly over the surface within `core`, with their normals.
fn probes(surface: &[Triangle], core: &Bounds, frame: &Frame) -> Vec<(DVec3, DVec3)> {
    let area = |triangle: &Triangle| {
        if core.holds(&Bounds::of(*triangle)) {
            return section::facing(triangle, frame).length();
        }
        let part = polygon::clip(triangle, core);
        if frame.planar {
            return if part.is_empty() { 0.0 } else { Bounds::of(part).size().length() };
        }
        polygon::edges(&part).map(|(a, b)| (a - part[0]).cross(b - part[0])).sum::<DVec3>().length() / 2.0
    };
    let areas: Vec<f64> = surface.par_iter().map(area).collect();
    let step = areas.iter().sum::<f64>() / PROBES as f64;
    let (mut probes, mut passed, mut random) = (Vec::new(), 0.0, fastrand::Rng::with_seed(0));
    for (triangle, area) in surface.iter().zip(areas) {
        passed += area;
        while probes.len() < PROBES && (probes.len() as f64 + 0.5) * step < passed {
            let weighted = polygon::clip(triangle, core).into_iter().map(|p| p.extend(1.0) * (0.2 + random.f64()));
            let sum: glam::DVec4 = weighted.sum();
            probes.push((sum.truncate() / sum.w, section::facing(triangle, frame).normalize_or_zero()));
        }
    }
    probes
}
