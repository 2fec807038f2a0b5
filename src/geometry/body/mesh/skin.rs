//! Finds the true surface: the parts of triangles with solid on one side only.
//!
//! Faces buried in another body, or pressed against one or against a periodic copy, are no walls. That can change
//! only where surfaces meet, so triangles are cut there, and each stretch between the cuts is tested once.

use glam::DVec3;
use rayon::prelude::*;

use super::polygon::{self, Segment};
use super::stitch::Shells;
use super::winding::Winding;
use crate::geometry::body::frame::Bounds;
use crate::geometry::body::tree::{Triangle, area_vector, centroid};
use crate::sets::Sets;

/// How many triangles decide for an uncut stretch.
const VOTERS: usize = 5;

struct Search<'a> {
    triangles: &'a [Triangle],
    shell_of: Vec<usize>,
    solid: &'a Winding,
    contacts: &'a [DVec3],
    tolerance: f64,
}

/// The true surface, or `None` if that is every triangle. `contacts` are the shifts of the copies that may touch.
pub(super) fn skin(shells: &Shells, solid: &Winding, contacts: &[DVec3], tolerance: f64) -> Option<Vec<Triangle>> {
    let triangles = &shells.triangles;
    let mut shell_of = vec![0; triangles.len()];
    for (shell, members) in shells.members.iter().enumerate() {
        members.iter().for_each(|&face| shell_of[face] = shell);
    }
    let search = Search { triangles, shell_of, solid, contacts, tolerance };
    let remains: Vec<Option<Vec<Triangle>>> = (0..triangles.len()).into_par_iter().map(|f| search.trim(f)).collect();

    let mut stretches = Sets::new(triangles.len());
    for [a, b] in shells.neighbours.iter().map(|pair| pair.map(|face| face as usize)) {
        if remains[a].is_none() && remains[b].is_none() {
            stretches.join(a, b, false);
        }
    }
    let mut stretches = stretches.groups();
    stretches.retain(|stretch| remains[stretch[0]].is_none());
    let exposed: Vec<_> = stretches.par_iter().filter(|stretch| search.is_mostly_exposed(stretch)).collect();

    let is_whole = |(left, triangle): (&Option<Vec<Triangle>>, _)| left.as_ref().is_none_or(|left| *left == [triangle]);
    if exposed.len() == stretches.len() && remains.iter().zip(triangles.iter().copied()).all(is_whole) {
        return None;
    }
    let uncut = exposed.into_iter().flatten().map(|&face| triangles[face]);
    Some(uncut.chain(remains.into_iter().flatten().flatten()).collect())
}

impl Search<'_> {
    /// The exposed part of a triangle, or `None` if no other surface meets it.
    fn trim(&self, face: usize) -> Option<Vec<Triangle>> {
        let triangle = &self.triangles[face];
        let area = area_vector(triangle);
        if area.length() < 1e-6 * self.tolerance * Bounds::of(*triangle).radius() {
            return Some(Vec::new());
        }
        let normal = area.normalize_or_zero();
        let cuts = self.cuts(face, normal);
        if cuts.is_empty() {
            return None;
        }
        let pieces = polygon::split(triangle, normal, cuts, self.tolerance);
        let kept: Vec<_> = pieces.par_iter().filter(|piece| self.is_exposed(polygon::middle(piece), normal)).collect();
        if kept.len() == pieces.len() {
            return Some(vec![*triangle]);
        }
        Some(kept.iter().flat_map(|piece| piece[1..].windows(2).map(|pair| [piece[0], pair[0], pair[1]])).collect())
    }

    /// The lines along which other triangles meet this one.
    fn cuts(&self, face: usize, normal: DVec3) -> Vec<Segment> {
        let (triangle, tree) = (&self.triangles[face], &self.solid.tree);
        let bounds = Bounds::of(*triangle).padded(self.tolerance);
        let mut cuts = Vec::new();
        for &shift in self.contacts {
            tree.near(&bounds.shifted(-shift), |index| {
                let other = tree.triangles[index].map(|corner| corner + shift);
                let adjoins = shift == DVec3::ZERO
                    && other.iter().any(|corner| triangle.contains(corner))
                    && self.shell_of[tree.sources[index] as usize] == self.shell_of[face];
                if !adjoins && bounds.overlaps(&Bounds::of(other)) {
                    let heights = other.map(|corner| (corner - triangle[0]).dot(normal));
                    let cut = polygon::trace(&other, heights.map(|h| if h.abs() < self.tolerance { 0.0 } else { h }));
                    cuts.extend(cut.filter(|cut| polygon::touches(triangle, normal, cut, self.tolerance)));
                }
            });
        }
        cuts
    }

    fn is_mostly_exposed(&self, stretch: &[usize]) -> bool {
        let voters = stretch.iter().step_by(stretch.len().div_ceil(VOTERS)).map(|&face| &self.triangles[face]);
        let vote = |t| if self.is_exposed(centroid(t), area_vector(t).normalize_or_zero()) { 1 } else { -1 };
        voters.map(vote).sum::<i32>() >= 0
    }

    fn is_exposed(&self, p: DVec3, normal: DVec3) -> bool {
        let is_solid = |p: DVec3| self.contacts.iter().any(|&shift| self.solid.contains(p - shift));
        !is_solid(p + self.tolerance * normal) && is_solid(p - self.tolerance * normal)
    }
}
