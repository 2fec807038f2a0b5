//! Follows rays through an axisymmetric case, on the host. A point in space looks up the half plane at its radius and
//! height, so no 3D field is made.

use glam::{DVec3, Vec2, Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::cylinder::Cylinder;
use super::outline;
use super::plane::Plane;
use super::view::View as Section;
use crate::Result;
use crate::backend::paint::{Paint, STEP, Surfaces};
use crate::case::{Face, Phase};
use crate::simulation::{Quantity, Simulation, View};

/// What stays the same from frame to frame: the solids' section.
pub(super) struct Profile {
    cylinder: Cylinder,
    section: Section,
    fraction: Plane,
    /// The depth in the solids, with a halo.
    depth: Plane,
    /// Whether a solid goes round some fluid, as a tube, a nozzle or a bowl does.
    pub is_hollow: bool,
}

impl Profile {
    pub fn new(simulation: &mut Simulation, cylinder: Cylinder) -> Result<Self> {
        let section = Section::half_plane(simulation.case());
        let fraction = section.read(simulation, Quantity::FluidFraction)?;
        let mut rows = fraction.values.chunks(fraction.width);
        let is_hollow = rows.any(|row| row.windows(2).any(|pair| pair[0] >= 0.5 && pair[1] < 0.5));
        let depth = with_halo(&outline::depth(&fraction), simulation);
        Ok(Self { cylinder, section, fraction, depth, is_hollow })
    }
}

/// Adds a cell on each side. Past a wall the field goes on in a straight line, so an interface meets it at its angle.
fn with_halo(plane: &Plane, simulation: &Simulation) -> Plane {
    let (boundary, mirror) = (&simulation.case().boundary, simulation.case().display.view.mirror[1]);
    // The top row comes first, and the far end of a mirror image is the other face of the box.
    let ends = [1, 0].map(|side| &boundary[1][if mirror == Some(side) { 1 - side } else { side }]);
    let taps = |index: usize, count: usize, faces: [&Face; 2]| {
        let cell = index.clamp(1, count) - 1;
        let (face, inner) = if index == 0 { (faces[0], 1.min(count - 1)) } else { (faces[1], count.saturating_sub(2)) };
        match face {
            Face::Wall(_) if index != cell + 1 => [(cell, 2.0), (inner, -1.0)],
            Face::Periodic if index != cell + 1 => [(count - 1 - cell, 0.5); 2],
            _ => [(cell, 0.5); 2],
        }
    };
    let columns: Vec<_> = (0..plane.width + 2).map(|i| taps(i, plane.width, boundary[0].each_ref())).collect();
    let rows: Vec<_> = (0..plane.height + 2).map(|j| taps(j, plane.height, ends)).collect();
    Plane::from_fn(columns.len(), rows.len(), |x, y| {
        rows[y].iter().map(|&(j, v)| v * columns[x].iter().map(|&(i, w)| w * plane.at(i, j)).sum::<f64>()).sum()
    })
}

/// One frame's half plane, by rows from the top, with a halo.
pub(super) struct Revolved {
    cylinder: Cylinder,
    width: usize,
    /// As [`Surfaces`] has them.
    values: Vec<Vec2>,
    /// For the square to the right of and below each entry: how many squares away the nearest surface may be.
    clearance: Vec<u16>,
}

impl Revolved {
    pub fn new(simulation: &mut Simulation, profile: &Profile) -> Result<Self> {
        let Profile { cylinder, section, fraction, depth, .. } = profile;
        let mut values: Vec<_> = depth.values.iter().map(|&depth| Vec2::new(-1.0, -depth as f32)).collect();
        if simulation.case().two_phase.is_some() {
            let side = if simulation.case().display.view.fluid == Phase::Liquid { 1.0 } else { -1.0 };
            let phase = section.read(simulation, Quantity::Phase)?.into_solids(fraction);
            for (value, c) in values.iter_mut().zip(with_halo(&phase, simulation).values) {
                value.x = (side * c).clamp(-1.0, 1.0) as f32;
            }
        }
        Ok(Self { cylinder: *cylinder, width: depth.width, clearance: clearance(&values, depth.width), values })
    }

    /// As [`Simulation::render`].
    pub fn render(&self, view: &View, samples: &[[f32; 2]]) -> Vec<[f32; 4]> {
        let [eye, right, up, forward, cut] = [view.eye, view.right, view.up, view.forward, view.cut].map(DVec3::from);
        // Every ray then meets every plane of the cut.
        let forward = forward.abs().max(DVec3::splat(1e-9)).copysign(forward);
        let blank = Paint::new([view.right, view.up, view.forward], view.tint, view.opacity);
        let trace = |&[across, upward]: &[f32; 2]| {
            let (start, mut paint) = (eye + f64::from(across) * right + f64::from(upward) * up, blank);
            let Some([entry, exit]) = self.cylinder.passage(start, forward) else { return [0.0; 4] };
            let start = start + entry.distance * forward;
            let ray = Ray { scene: self, start: start.as_vec3a(), forward: forward.as_vec3a() };
            let (cuts, end) = (((cut - start) / forward).as_vec3a(), (exit.distance - entry.distance) as f32);
            let (cut, here) = (cuts.min_element(), ray.probe(0.0));
            let face = |axis: usize| -ray.forward.signum() * Vec3A::AXES[axis];
            let outward = if entry.is_on_end { face(1) } else { ray.start.with_y(0.0).normalize() };
            if here.y <= 0.0 && cut <= 0.0 && view.closes_solids {
                paint.add_solid(outward);
            } else if here.min_element() > 0.0 {
                paint.add_fluid(outward, 0.0);
            }
            ray.march(&mut paint, 0.0, cut.min(end), false);
            if cut > 0.0 && cut < end && ray.probe(cut).y <= 0.0 {
                paint.add_solid(face(cuts.min_position()));
            }
            ray.march(&mut paint, cut.max(0.0), end, true);
            paint.colour.to_array()
        };
        samples.par_iter().with_min_len(256).map(trace).collect()
    }
}

/// Counts diagonal steps as one, so that it is never more than the true distance.
fn clearance(values: &[Vec2], width: usize) -> Vec<u16> {
    let mut clearance = vec![u16::MAX; values.len()];
    for i in (0..values.len() - width).filter(|i| i % width < width - 1) {
        let [a, b, c, d] = [0, 1, width, width + 1].map(|step| values[i + step]);
        let (least, most) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        if most.y > 0.0 && (least.y <= 0.0 || (most.x > 0.0 && least.x <= 0.0)) {
            clearance[i] = 0;
        }
    }
    // Once from each end. The last column holds no square, and keeps a row's ends from touching.
    for last in [width - 1, 0] {
        for i in (0..values.len()).filter(|i| i % width != last) {
            let before = [1, width - 1, width, width + 1].map(|step| i.checked_sub(step).map(|j| clearance[j]));
            clearance[i] = before.into_iter().flatten().fold(clearance[i], |own, it| own.min(it.saturating_add(1)));
        }
        clearance.reverse();
    }
    clearance
}

struct Ray<'a> {
    scene: &'a Revolved,
    /// Where it enters the cylinder.
    start: Vec3A,
    forward: Vec3A,
}

impl Ray<'_> {
    /// In cells from the top of the axis, outwards and downwards.
    fn place(&self, t: f32) -> Vec2 {
        let (point, Cylinder { radius, ends: [bottom, top] }) = (self.start + t * self.forward, self.scene.cylinder);
        let size = Vec2::new(radius as f32, (top - bottom) as f32);
        Vec2::new(point.xz().length(), top as f32 - point.y).max(Vec2::ZERO).min(size)
    }

    /// The entry above and to the left of a place, and how far from it the place lies.
    fn square(&self, t: f32) -> (usize, Vec2) {
        let shifted = self.place(t) + 0.5;
        let entry = shifted.as_usizevec2();
        (entry.x + entry.y * self.scene.width, shifted - entry.as_vec2())
    }

    fn march(&self, paint: &mut Paint, mut t: f32, end: f32, shows_solids: bool) {
        let mut probed = None;
        while t < end && paint.colour.w < 0.99 {
            // A ray moves no faster through the half plane than through space.
            if let clearance @ 2.. = self.scene.clearance[self.square(t).0] {
                (t, probed) = (t + f32::from(clearance) - 1.01, None);
                continue;
            }
            let next = (t + STEP).min(end);
            let (here, there) = (probed.unwrap_or_else(|| self.probe(t)), self.probe(next));
            paint.add_step(self, [t, next], here, there, shows_solids);
            (t, probed) = (next, Some(there));
        }
    }
}

impl Surfaces for Ray<'_> {
    fn probe(&self, t: f32) -> Vec2 {
        let ((i, within), Revolved { values, width, .. }) = (self.square(t), self.scene);
        let row = |i: usize| values[i].lerp(values[i + 1], within.x);
        row(i).lerp(row(i + width), within.y)
    }

    /// Of quadratic B-splines, which leave no facets.
    fn gradient(&self, t: f32, component: usize) -> Vec3A {
        let (place, Revolved { values, width, .. }) = (self.place(t), self.scene);
        let cell = place.as_usizevec2().min([width - 3, values.len() / width - 3].into());
        let f = place - cell.as_vec2();
        let splines = [0.5 * (1.0 - f) * (1.0 - f), 0.5 + f * (1.0 - f), 0.5 * f * f];
        let (slopes, mut sum) = ([f - 1.0, 1.0 - 2.0 * f, f], Vec2::ZERO);
        for (x, y) in (0..9).map(|n| (n % 3, n / 3)) {
            let Vec2 { x: c, y: pore } = values[cell.x + x + (cell.y + y) * width];
            // This straightens the phase's profile. The solids' is a distance already.
            let value = if component == 0 { c * (1.0 + 0.45 * c * c) } else { pore };
            sum += value * Vec2::new(slopes[x].x * splines[y].y, splines[x].x * slopes[y].y);
        }
        sum.x * (self.start + t * self.forward).with_y(0.0).normalize_or_zero() - sum.y * Vec3A::Y
    }
}
