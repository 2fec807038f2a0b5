//! Follows a ray through C = 0 and the solids' surfaces, and blends their colours from front to back.

use glam::{DVec3, I64Vec3, Vec2, Vec3A, Vec4};

use super::paint::{Paint, STEP, Surfaces};
use crate::backend::cpu::common::scene::Scene;
use crate::backend::cpu::prelude::{Each, Item, Job, Real};
use crate::backend::kernels::picture::March;

const CLEAR: f32 = 0.9;
const NUDGE: f32 = 0.01;

impl Item for March {
    #[inline(always)]
    fn item<T: Real>(k: &March<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let [across, upward] = [0, 1].map(|axis| k.samples.get(2 * n + axis) as f32);
        let scene = Scene::new(&job.grid, k.phase, &k.levels, k.side, k.has_solids);
        let ray = Ray {
            k,
            corner: single(job.grid.corner()),
            size: scene.cells.as_vec3a(),
            scene,
            start: single(k.eye) - single(job.grid.corner()) + across * single(k.right) + upward * single(k.up),
            forward: single(k.forward),
        };
        let mut paint = Paint::new([k.right, k.up, k.forward], k.tint, k.opacity);
        ray.trace(&mut paint);
        for (channel, value) in paint.colour.to_array().into_iter().enumerate() {
            k.colours.set(4 * n + channel, value.into());
        }
    }
}

#[inline(always)]
fn single(vector: [f64; 3]) -> Vec3A {
    DVec3::from(vector).as_vec3a()
}

/// Rounds down a point from 0 to 2²², or to one less where it is whole. It also gives the same as reals.
#[inline(always)]
fn whole(point: Vec3A) -> (I64Vec3, Vec3A) {
    // At this size the last digit of an f32 is 1, so adding it rounds. A cast would take several times as long.
    const SHIFT: f32 = 12_582_912.0;
    let shifted = point - 0.5 + SHIFT;
    (I64Vec3::from(shifted.to_array().map(|x| i64::from(x.to_bits()) - i64::from(SHIFT.to_bits()))), shifted - SHIFT)
}

struct Ray<'a, T: Real> {
    k: &'a March<Each<T>>,
    scene: Scene<'a, T>,
    /// Of the grid, in the whole box.
    corner: Vec3A,
    size: Vec3A,
    start: Vec3A,
    forward: Vec3A,
}

impl<T: Real> Surfaces for Ray<'_, T> {
    #[inline(always)]
    fn probe(&self, t: f32) -> Vec2 {
        let (scene, shifted) = (&self.scene, self.point_at(t) + 0.5);
        let (cell, corner) = whole(shifted);
        let (fraction, i) = (shifted - corner, scene.entry_before(cell));
        let (below, above) = (scene.square(i), scene.square(i + scene.stride[2]));
        let along = |fraction: f32, at: Vec4| 1.0 - at + fraction * (2.0 * at - 1.0);
        let weights =
            along(fraction.x, Vec4::new(0.0, 1.0, 0.0, 1.0)) * along(fraction.y, Vec4::new(0.0, 0.0, 1.0, 1.0));
        Vec2::new(below[0].lerp(above[0], fraction.z).dot(weights), below[1].lerp(above[1], fraction.z).dot(weights))
    }

    fn gradient(&self, t: f32, component: usize) -> Vec3A {
        let (scene, point) = (&self.scene, self.point_at(t));
        let cell = whole(point).0.min(scene.cells - 1);
        let f = point - cell.as_vec3a();
        let splines = [0.5 * (1.0 - f) * (1.0 - f), 0.5 + f * (1.0 - f), 0.5 * f * f];
        let slopes = [f - 1.0, 1.0 - 2.0 * f, f];
        // For each of the three cells along x.
        let (mut plain, mut along_y, mut along_z) = (Vec4::ZERO, Vec4::ZERO, Vec4::ZERO);
        for z in 0..3 {
            for y in 0..3 {
                let i = scene.entry_before(cell + I64Vec3::new(0, y as i64, z as i64));
                let values = match component {
                    0 => Vec4::new(scene.fluid(i), scene.fluid(i + 1), scene.fluid(i + 2), 0.0),
                    _ => Vec4::new(scene.pore(i), scene.pore(i + 1), scene.pore(i + 2), 0.0),
                };
                let values = values * (1.0 + 0.45 * values * values);
                plain += values * (splines[y].y * splines[z].z);
                along_y += values * (slopes[y].y * splines[z].z);
                along_z += values * (splines[y].y * slopes[z].z);
            }
        }
        let [splines, slopes] = [splines, slopes].map(|[a, b, c]| Vec4::new(a.x, b.x, c.x, 0.0));
        Vec3A::new(plain.dot(slopes), along_y.dot(splines), along_z.dot(splines))
    }
}

impl<T: Real> Ray<'_, T> {
    #[inline(always)]
    fn point_at(&self, t: f32) -> Vec3A {
        (self.start + t * self.forward).max(Vec3A::ZERO).min(self.size)
    }

    fn march(&self, paint: &mut Paint, first: f32, end: f32, shows_solids: bool) {
        if first >= end {
            return;
        }
        let (counts, side) = (self.scene.brick_counts(self.k.brick), self.k.brick as f32);
        let (ahead, pace) = (Vec3A::from(self.forward.cmpgt(Vec3A::ZERO)), self.forward.recip());
        let (strides, crossings) = (I64Vec3::new(1, counts.x, counts.x * counts.y), side * pace.abs());
        let (jumps, marks) = ((2 * ahead.as_i64vec3() - 1) * strides, self.k.marks.as_slice());
        let (mut t, mut probed) = (first, None);
        let is_empty = |mark: f64| mark == 0.0 || (mark == 2.0 && !shows_solids);
        while t < end && paint.colour.w < 0.99 {
            let brick = whole(self.point_at(t + NUDGE) * side.recip()).0.min(counts - 1);
            let (mut number, mut exits) = (brick.dot(strides), ((brick.as_vec3a() + ahead) * side - self.start) * pace);
            // Across empty bricks, each follows from the last at less cost than from the ray's position.
            while marks.get(number as usize).is_some_and(|&mark| is_empty(mark.into())) {
                (t, probed) = (exits.min_element().max(t), None);
                if t + NUDGE >= end {
                    return;
                }
                let crossed = exits.cmple(Vec3A::splat(t));
                exits += Vec3A::select(crossed, crossings, Vec3A::ZERO);
                number += (0..3).map(|axis| i64::from(crossed.bitmask() >> axis & 1) * jumps[axis]).sum::<i64>();
            }
            let leave = exits.min_element().max(t + NUDGE).min(end);
            let mut here = probed.unwrap_or_else(|| self.probe(t));
            while t < leave && paint.colour.w < 0.99 {
                let is_clear = here.y < -CLEAR || (here.y > CLEAR && here.x.abs() > CLEAR);
                let next = (t + if is_clear { 2.0 * STEP } else { STEP }).min(end);
                let there = self.probe(next);
                paint.add_step(self, [t, next], here, there, shows_solids);
                (t, here) = (next, there);
            }
            probed = Some(here);
        }
    }

    #[inline(always)]
    fn face_at(&self, distances: Vec3A, t: f32) -> Vec3A {
        -self.forward.signum() * Vec3A::from(distances.cmpeq(Vec3A::splat(t)))
    }

    #[inline(always)]
    fn trace(&self, paint: &mut Paint) {
        let (k, start, forward) = (self.k, self.start, self.forward);
        let is_rising = forward.cmpgt(Vec3A::ZERO);
        let entries = (Vec3A::select(is_rising, Vec3A::ZERO, self.size) - start) / forward;
        let exits = (Vec3A::select(is_rising, self.size, Vec3A::ZERO) - start) / forward;
        let (first, end) = (entries.max_element(), exits.min_element());
        if first >= end {
            return;
        }
        let cuts = (single(k.cut) - self.corner - start) / forward;
        let cut = cuts.min_element();
        let outer = (Vec3A::select(is_rising, single(k.low), single(k.high)) - self.corner - start) / forward;
        if outer.max_element() > first - NUDGE {
            let here = self.probe(first);
            if here.y <= 0.0 && cut <= first && k.closes_solids != 0 {
                paint.add_solid(self.face_at(entries, first));
            } else if here.min_element() > 0.0 {
                paint.add_fluid(self.face_at(entries, first), 0.0);
            }
        }
        self.march(paint, first, cut.min(end), false);
        if cut > first && cut < end && self.probe(cut).y <= 0.0 {
            paint.add_solid(self.face_at(cuts, cut));
        }
        self.march(paint, cut.max(first), end, true);
    }
}
