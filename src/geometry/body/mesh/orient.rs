//! Turns each shell to face out of the solid: outwards for a body, inwards for a cavity.

use std::collections::HashMap;

use glam::DVec3;
use rayon::prelude::*;

use super::stitch::Shells;
use super::winding::Winding;
use crate::geometry::body::frame::Bounds;
use crate::geometry::body::tree::{Tree, Triangle, area_vector, centroid};

/// How many of a shell's triangles are tested for lying inside another shell.
const SAMPLES: usize = 64;

/// If more than this fraction of a shell is wound against the rest, the file's winding means nothing.
pub(super) const STRAY: f64 = 0.02;

struct Shell {
    bounds: Bounds,
    volume: f64,
    /// Whether the file has it facing outwards, unless the file contradicts itself.
    outwards: Option<bool>,
}

/// A shell inside a body is a cavity, unless the file clearly winds the two alike. Returns the place of one such.
pub(super) fn orient(shells: &mut Shells, tolerance: f64) -> Option<DVec3> {
    let Shells { triangles, turned, members, .. } = shells;
    let facts: Vec<Shell> = members.iter().map(|members| face_outwards(triangles, turned, members)).collect();
    let parents = parents(triangles, members, &facts, tolerance);

    let mut order: Vec<usize> = (0..facts.len()).collect();
    order.sort_by(|&a, &b| facts[b].volume.total_cmp(&facts[a].volume));
    let (mut cavity, mut buried) = (vec![false; facts.len()], None);
    for shell in order {
        let Some(parent) = parents[shell].filter(|&parent| !cavity[parent]) else { continue };
        if facts[shell].outwards.is_some() && facts[shell].outwards == facts[parent].outwards {
            buried.get_or_insert(facts[shell].bounds.center());
        } else {
            cavity[shell] = true;
            members[shell].iter().for_each(|&face| triangles[face].swap(1, 2));
        }
    }
    buried
}

fn face_outwards(triangles: &mut [Triangle], turned: &[bool], members: &[usize]) -> Shell {
    let bounds = Bounds::of(members.iter().flat_map(|&face| triangles[face]));
    let (mut volume, mut areas) = (0.0, [0.0; 2]);
    for &face in members {
        let area = area_vector(&triangles[face]);
        volume += area.dot(triangles[face][0] - bounds.center()) / 3.0;
        areas[usize::from(turned[face])] += area.length();
    }
    if volume < 0.0 {
        members.iter().for_each(|&face| triangles[face].swap(1, 2));
        areas.reverse();
    }
    let [right, wrong] = areas;
    let outwards = (right.min(wrong) <= STRAY * (right + wrong)).then_some(right > wrong);
    Shell { bounds, volume: volume.abs(), outwards }
}

/// The smallest shell that wholly holds each shell.
fn parents(triangles: &[Triangle], members: &[Vec<usize>], facts: &[Shell], tolerance: f64) -> Vec<Option<usize>> {
    let boxes = Tree::new(&facts.iter().map(|s| [s.bounds.min, s.bounds.max, s.bounds.max]).collect::<Vec<_>>());
    let holders: Vec<Vec<usize>> = facts
        .par_iter()
        .map(|inner| {
            let mut holders = Vec::new();
            boxes.near(&inner.bounds, |index| holders.push(boxes.sources[index] as usize));
            // A copy of a shell is not inside it.
            holders.retain(|&outer| {
                facts[outer].volume > 1.001 * inner.volume && facts[outer].bounds.padded(tolerance).holds(&inner.bounds)
            });
            holders.sort_by(|&a, &b| facts[a].volume.total_cmp(&facts[b].volume));
            holders
        })
        .collect();
    let mut windings = HashMap::new();
    for &outer in holders.iter().flatten() {
        let shell = || members[outer].iter().map(|&face| triangles[face]).collect::<Vec<_>>();
        windings.entry(outer).or_insert_with(|| Winding::new(&shell()));
    }
    let is_within = |inner: &[usize], outer: &Winding| {
        inner.iter().step_by(inner.len().div_ceil(SAMPLES)).all(|&face| {
            let triangle = &triangles[face];
            let inwards = -2.0 * tolerance * area_vector(triangle).normalize_or_zero();
            triangle.iter().all(|corner| outer.contains(corner.lerp(centroid(triangle), 0.05) + inwards))
        })
    };
    let parent = |(holders, inner): (&Vec<usize>, &Vec<usize>)| {
        holders.iter().copied().find(|outer| is_within(inner, &windings[outer]))
    };
    holders.par_iter().zip(members).map(parent).collect()
}
