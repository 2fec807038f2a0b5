//! Polygons that share numbered vertices, and the triangles that fill them.

use earcut::Earcut;
use glam::DVec3;

use super::{MOST_TRIANGLES, too_many};
use crate::geometry::body::tree::{Triangle, area_vector};

/// Each triangle may have its own.
pub(super) const MOST_VERTICES: usize = 3 * MOST_TRIANGLES;

/// Filling a polygon can take time as the square of its corners.
const MOST_CORNERS: usize = 100_000;

#[derive(Default)]
pub(super) struct Faces {
    pub vertices: Vec<DVec3>,
    /// The vertices of one polygon after another, counted from 0.
    corners: Vec<u32>,
    sizes: Vec<u32>,
    triangles: usize,
}

impl Faces {
    pub fn add_vertex(&mut self, vertex: DVec3) -> Result<(), String> {
        if self.vertices.len() == MOST_VERTICES {
            return Err(too_many());
        }
        self.vertices.push(vertex);
        Ok(())
    }

    /// Its vertices may come later. A point or a line is passed over.
    pub fn add_polygon(&mut self, corners: impl Iterator<Item = Result<u32, String>>) -> Result<(), String> {
        let start = self.corners.len();
        for corner in corners.take(MOST_CORNERS + 1) {
            self.corners.push(corner?);
        }
        match self.corners.len() - start {
            ..3 => self.corners.truncate(start),
            size @ ..=MOST_CORNERS => {
                self.sizes.push(size as u32);
                self.triangles += size - 2;
            }
            _ => return Err(format!("has a face of over {MOST_CORNERS} corners; export it with triangles")),
        }
        if self.triangles > MOST_TRIANGLES { Err(too_many()) } else { Ok(()) }
    }

    /// `first` is the number that the format gives to its first vertex.
    pub fn into_triangles(self, first: u64) -> Result<Vec<Triangle>, String> {
        let count = self.vertices.len();
        if self.sizes.is_empty() && count > 0 {
            return Err("holds points but no faces; make a surface of them first, as MeshLab can".into());
        }
        let (mut triangles, mut polygon) = (Vec::with_capacity(self.triangles), Vec::new());
        let mut corners = self.corners.into_iter();
        for (face, size) in (1..).zip(self.sizes) {
            polygon.clear();
            for corner in corners.by_ref().take(size as usize) {
                polygon.push(*self.vertices.get(corner as usize).ok_or_else(|| {
                    format!("is damaged: face {face} uses vertex {}, but there are {count}", u64::from(corner) + first)
                })?);
            }
            fill(&polygon, &mut triangles);
        }
        Ok(triangles)
    }
}

/// Adds triangles that cover a polygon, convex or not, and are wound as it is.
fn fill(polygon: &[DVec3], triangles: &mut Vec<Triangle>) {
    let fan = || polygon[1..].windows(2).map(|pair| [polygon[0], pair[0], pair[1]]);
    let area: DVec3 = fan().map(|triangle| area_vector(&triangle)).sum();
    let folds = |normal: &DVec3| fan().any(|triangle| area_vector(&triangle).dot(*normal) < 0.0);
    let Some(normal) = area.try_normalize().filter(folds) else { return triangles.extend(fan()) };

    // Dropping an axis keeps corners that are in line exactly so.
    let axis = normal.abs().max_position();
    let mut corners = Vec::<u32>::new();
    Earcut::new().earcut(polygon.iter().map(|p| [p[(axis + 1) % 3], p[(axis + 2) % 3]]), &[], &mut corners);
    triangles.extend(corners.as_chunks::<3>().0.iter().map(|corners| {
        let [a, b, c] = corners.map(|corner| polygon[corner as usize]);
        if area_vector(&[a, b, c])[axis] * normal[axis] < 0.0 { [a, c, b] } else { [a, b, c] }
    }));
}
