//! The surface of an axisymmetric case: the line C = 0, by marching squares, swept round the y axis.

use std::f64::consts::TAU;
use std::io;

use glam::DVec3;

use super::{Corner, Node, Surface};

/// So many leave out 0.04% of a body's volume.
const SECTORS: u32 = 128;

/// The vertices that one point of the line becomes. On the axis there is one, so that the surface is closed there.
#[derive(Clone, Copy)]
struct Ring {
    first: u32,
    count: u32,
}

impl Ring {
    fn new(surface: &mut Surface, inner: Corner, outer: Corner) -> io::Result<Self> {
        let DVec3 { x: radius, y, .. } = inner.crossing(outer);
        let count = if radius == 0.0 { 1 } else { SECTORS };
        let first = *surface.on_edges.entry([inner.number, outer.number]).or_insert(surface.counts[0]);
        if first == surface.counts[0] {
            for (sin, cos) in (0..count).map(|n| (TAU * f64::from(n) / f64::from(count)).sin_cos()) {
                surface.push_vertex(DVec3::new(radius * cos, y, radius * sin))?;
            }
        }
        Ok(Self { first, count })
    }

    fn vertex(self, sector: u32) -> u32 {
        self.first + sector % self.count
    }
}

pub(super) fn sweep([xs, ys, _]: &[Vec<Node>; 3], phase: &[f64], surface: &mut Surface) -> io::Result<()> {
    for (x, y) in (0..ys.len() - 1).flat_map(|y| (0..xs.len() - 1).map(move |x| (x, y))) {
        // Anticlockwise.
        let corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)].map(|(x, y)| {
            let number = x + y * xs.len();
            Corner { number, position: DVec3::new(xs[x].position, ys[y].position, 0.0), phase: phase[number] }
        });
        if corners.iter().any(|corner| corner.phase.is_nan()) {
            continue;
        }
        let is_liquid = |n: usize| corners[n % 4].phase > 0.0;
        for last in (0..4).filter(|&n| is_liquid(n) && !is_liquid(n + 1)) {
            // From where the square's rim leaves the liquid to where it comes back, the line has the liquid on its left.
            let next = (last + 2..last + 4).find(|&n| is_liquid(n)).unwrap_or(last + 4);
            let from = Ring::new(surface, corners[last], corners[(last + 1) % 4])?;
            let to = Ring::new(surface, corners[next % 4], corners[(next - 1) % 4])?;
            for n in 0..SECTORS {
                let [a, b, c, d] = [from.vertex(n), to.vertex(n), to.vertex(n + 1), from.vertex(n + 1)];
                for triangle in [(b != c).then_some([a, b, c]), (a != d).then_some([a, c, d])].into_iter().flatten() {
                    surface.push_triangle(triangle)?;
                }
            }
        }
    }
    Ok(())
}
