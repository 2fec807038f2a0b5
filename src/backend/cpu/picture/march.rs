//! Follows a ray through C = 0 and the solids' surfaces, and blends their colours from front to back.

use glam::{DVec3, I64Vec3, Vec2, Vec3A, Vec4};

use crate::backend::cpu::common::scene::Scene;
use crate::backend::cpu::prelude::{Each, Item, Job, Real};
use crate::backend::kernels::picture::March;

const STEP: f32 = 0.7;
const CLEAR: f32 = 0.9;
const NUDGE: f32 = 0.01;
const STONE: Vec3A = Vec3A::new(0.86, 0.83, 0.78);
const KEY_LIGHT: Vec3A = Vec3A::new(-0.46, 0.69, 0.56);
const FILL_LIGHT: Vec3A = Vec3A::new(0.80, -0.25, 0.55);
const GLINT: Vec3A = Vec3A::new(-0.2603, 0.3905, 0.8829);

impl Item for March {
    #[inline(always)]
    fn item<T: Real>(k: &March<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let [across, upward] = [0, 1].map(|axis| k.samples.get(2 * n + axis) as f32);
        let scene = Scene::new(&job.grid, k.phase, &k.levels, k.side, k.has_solids);
        let mut ray = Ray {
            k,
            corner: single(job.grid.corner()),
            size: scene.cells.as_vec3a(),
            scene,
            start: single(k.eye) - single(job.grid.corner()) + across * single(k.right) + upward * single(k.up),
            forward: single(k.forward),
            colour: Vec4::ZERO,
        };
        ray.trace();
        for (channel, value) in ray.colour.to_array().into_iter().enumerate() {
            k.colours.set(4 * n + channel, value.into());
        }
    }
}

#[inline(always)]
fn single(vector: [f64; 3]) -> Vec3A {
    DVec3::from(vector).as_vec3a()
}

/// Rounds down a point that is not negative.
#[inline(always)]
fn whole(point: Vec3A) -> I64Vec3 {
    I64Vec3::from(point.to_array().map(|x| i64::from(x as i32)))
}

#[inline(always)]
fn mix(from: f32, to: f32, fraction: f32) -> f32 {
    from + fraction * (to - from)
}

#[inline(always)]
fn brightness(normal: Vec3A) -> f32 {
    let key = (0.2 + 0.8 * normal.dot(KEY_LIGHT)).max(0.0);
    (0.27 + 0.08 * normal.y + 0.63 * key + 0.17 * normal.dot(FILL_LIGHT).max(0.0)).sqrt()
}

struct Ray<'a, T: Real> {
    k: &'a March<Each<T>>,
    scene: Scene<'a, T>,
    /// Of the grid, in the whole box.
    corner: Vec3A,
    size: Vec3A,
    start: Vec3A,
    forward: Vec3A,
    colour: Vec4,
}

impl<T: Real> Ray<'_, T> {
    #[inline(always)]
    fn point_at(&self, t: f32) -> Vec3A {
        (self.start + t * self.forward).max(Vec3A::ZERO).min(self.size)
    }

    #[inline(always)]
    fn probe(&self, t: f32) -> Vec2 {
        let (scene, shifted) = (&self.scene, self.point_at(t) + 0.5);
        let cell = whole(shifted);
        let (fraction, i) = (shifted - cell.as_vec3a(), scene.entry_before(cell));
        let (below, above) = (scene.square(i), scene.square(i + scene.stride[2]));
        let along = |fraction: f32, at: Vec4| 1.0 - at + fraction * (2.0 * at - 1.0);
        let weights =
            along(fraction.x, Vec4::new(0.0, 1.0, 0.0, 1.0)) * along(fraction.y, Vec4::new(0.0, 0.0, 1.0, 1.0));
        Vec2::new(below[0].lerp(above[0], fraction.z).dot(weights), below[1].lerp(above[1], fraction.z).dot(weights))
    }

    fn gradient(&self, t: f32, component: usize) -> Vec3A {
        let (scene, point) = (&self.scene, self.point_at(t));
        let cell = whole(point).min(scene.cells - 1);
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

    #[inline(always)]
    fn facing(&self, outward: Vec3A) -> Vec3A {
        let towards = (-outward.dot(self.forward)).max(1e-6);
        Vec3A::new(outward.dot(single(self.k.right)), outward.dot(single(self.k.up)), towards).normalize()
    }

    fn add_solid(&mut self, outward: Vec3A) {
        self.colour += (1.0 - self.colour.w) * (STONE * brightness(self.facing(outward))).extend(1.0);
    }

    fn add_fluid(&mut self, outward: Vec3A, gloss: f32) {
        let normal = self.facing(outward);
        let rim = (1.0 - normal.z) * (1.0 - normal.z);
        let alpha = mix(self.k.opacity as f32, 1.0, rim);
        let sheen = (0..4).fold(normal.dot(GLINT).max(0.0), |sheen, _| sheen * sheen);
        let spot = sheen * sheen * sheen * sheen;
        let shine = gloss * (0.14 * sheen + 0.7 * spot * spot + 0.22 * rim * rim);
        let body = (single(self.k.tint) * brightness(normal)).extend(1.0) * alpha;
        self.colour += (1.0 - self.colour.w) * body.lerp(Vec4::ONE, shine);
    }

    fn crossing(&self, ends: [f32; 2], values: [f32; 2], component: usize) -> f32 {
        let guess = mix(ends[0], ends[1], values[0] / (values[0] - values[1]));
        let value = self.probe(guess)[component];
        let other = usize::from((value > 0.0) == (values[0] > 0.0));
        mix(guess, ends[other], value / (value - values[other]))
    }

    #[inline(always)]
    fn add_step(&mut self, ends: [f32; 2], before: Vec2, after: Vec2, shows_solids: bool) {
        if before.min_element() <= 0.0 && before.max(after).min_element() > 0.0 {
            let (mut entries, mut leave) = ([ends[0] - 1.0; 2], ends[1] + 1.0);
            for (component, entry) in entries.iter_mut().enumerate() {
                let values = [before[component], after[component]];
                if values[0] <= 0.0 {
                    *entry = self.crossing(ends, values, component);
                } else if values[1] <= 0.0 {
                    leave = self.crossing(ends, values, component);
                }
            }
            let last = usize::from(entries[1] > entries[0]);
            if entries[last] < leave {
                self.add_fluid(-self.gradient(entries[last], last), 1.0);
            }
        }
        if shows_solids && before.y > 0.0 && after.y <= 0.0 {
            self.add_solid(self.gradient(self.crossing(ends, [before.y, after.y], 1), 1));
        }
    }

    fn march(&mut self, first: f32, end: f32, shows_solids: bool) {
        if first >= end {
            return;
        }
        let (counts, side) = (self.scene.brick_counts(self.k.brick), self.k.brick as f32);
        let (ahead, pace) = (Vec3A::from(self.forward.cmpgt(Vec3A::ZERO)), self.forward.recip());
        let (strides, crossings) = (I64Vec3::new(1, counts.x, counts.x * counts.y), side * pace.abs());
        let (jumps, marks) = ((2 * whole(ahead) - 1) * strides, self.k.marks.as_slice());
        let (mut t, mut probed) = (first, None);
        let is_empty = |mark: f64| mark == 0.0 || (mark == 2.0 && !shows_solids);
        while t < end && self.colour.w < 0.99 {
            let brick = whole(self.point_at(t + NUDGE) * side.recip()).min(counts - 1);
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
            while t < leave && self.colour.w < 0.99 {
                let is_clear = here.y < -CLEAR || (here.y > CLEAR && here.x.abs() > CLEAR);
                let next = (t + if is_clear { 2.0 * STEP } else { STEP }).min(end);
                let there = self.probe(next);
                self.add_step([t, next], here, there, shows_solids);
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
    fn trace(&mut self) {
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
                self.add_solid(self.face_at(entries, first));
            } else if here.min_element() > 0.0 {
                self.add_fluid(self.face_at(entries, first), 0.0);
            }
        }
        self.march(first, cut.min(end), false);
        if cut > first && cut < end && self.probe(cut).y <= 0.0 {
            self.add_solid(self.face_at(cuts, cut));
        }
        self.march(cut.max(first), end, true);
    }
}
