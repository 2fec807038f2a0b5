//! Inside or outside of a surface that is open along the faces of the box, by the crossings on the way from points
//! whose side is known. The way never leaves the box, so the faces need no lids.

use glam::DVec3;
use rayon::prelude::*;

use super::{lines, polygon, section};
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
        for (index, (anchor, _)) in anchors.into_iter().enumerate() {
            let depth = |&(p, normal): &(DVec3, DVec3)| {
                let [front, back] = [1.0, -1.0].map(|it| sides.rise(p + it * tolerance * normal, anchor));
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

    /// How many more bodies hold `to` than `from`.
    fn rise(&self, from: DVec3, to: DVec3) -> i32 {
        let mut rise = 0;
        lines::crossings(&self.tree, from, to, |_, step| rise += step);
        rise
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
