//! What lies behind the 3D view: the three far faces of the box, or the far end and side of a cylinder.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::camera::Camera;
use super::canvas::{Canvas, Colour, PAPER, blend};
use super::cylinder::Cylinder;
use super::page::USUAL_PIXELS;
use crate::case::{Case, Face, Phase};

const FLOOR: Colour = [229, 229, 228];
/// By axis, counted from the upright one.
const FACES: [Colour; 3] = [[240, 243, 247], [245, 247, 250], [250, 251, 253]];
/// Behind bubbles.
const LIQUID: Colour = [74, 154, 222];
const EDGE: Colour = [176, 182, 192];

pub(super) fn backdrop(case: &Case, camera: &Camera) -> Canvas {
    let (view, up, [width, height]) = (&case.display.view, case.display.camera.up, camera.size);
    let far = [0, 1, 2].map(|a| usize::from(camera.forward[a].is_sign_positive()));
    let colours = [0, 1, 2].map(|a| {
        // The far end of a mirror image is the other face of the box.
        let side = if view.mirror[a] == Some(far[a]) { 1 - far[a] } else { far[a] };
        let is_floor = a == up && matches!(case.boundary[a][side], Face::Wall(_));
        let colour = if is_floor { FLOOR } else { FACES[(a + 3 - up) % 3] };
        let colour = if a == 0 && camera.cylinder.is_some() { FACES[1] } else { colour };
        blend(colour, LIQUID, if view.fluid == Phase::Ambient { 0.3 } else { 0.0 })
    });
    let mut canvas = Canvas::new(width, height, PAPER);
    canvas.fill([0, 0], camera.size, |x, y| {
        camera.exit(camera.sample(DVec2::new(x as f64, y as f64) + 0.5)).map_or(PAPER, |axis| colours[axis])
    });
    let thickness = 1.2 * (width.max(height) as f64 / USUAL_PIXELS as f64).max(1.0);
    for [from, to] in camera.cylinder.map_or_else(|| edges(camera, far), |cylinder| rims(camera, cylinder, far[1])) {
        canvas.line(camera.project(from), camera.project(to), thickness, EDGE);
    }
    canvas
}

/// Of the far faces.
fn edges(camera: &Camera, far: [usize; 3]) -> Vec<[DVec3; 2]> {
    let mut edges = Vec::new();
    for (axis, sides) in (0..12).map(|n| (n / 4, [n % 2, n / 2 % 2])) {
        let others = [1, 2].map(|n| (axis + n) % 3);
        if others.iter().zip(sides).any(|(&a, side)| side == far[a]) {
            edges.push(camera.bounds.map(|mut end| {
                others.iter().zip(sides).for_each(|(&a, side)| end[a] = camera.bounds[side][a]);
                end
            }));
        }
    }
    edges
}

/// The outlines of the far end, and of the far half of the side.
fn rims(camera: &Camera, Cylinder { radius, ends }: Cylinder, far: usize) -> Vec<[DVec3; 2]> {
    // Chords that stay within a tenth of a pixel of the circle.
    let half = (4.0 * (radius * camera.pixels_per_cell).sqrt()).ceil() as usize;
    let first = camera.forward.z.atan2(camera.forward.x) - 0.5 * PI;
    let point = |end: usize, n: usize| {
        let (sin, cos) = (first + PI * n as f64 / half as f64).sin_cos();
        DVec3::new(radius * cos, ends[end], radius * sin)
    };
    let arc = |end: usize, chords: usize| (0..chords).map(move |n| [point(end, n), point(end, n + 1)]);
    arc(far, 2 * half).chain(arc(1 - far, half)).chain([0, half].map(|n| [point(0, n), point(1, n)])).collect()
}
