//! Lights the surfaces that a ray meets, and blends them from front to back. Revolved bodies, which the host draws,
//! share it with the twin of `march`, and so look the same.

use glam::{DVec3, Vec2, Vec3A, Vec4};

/// In cells, along a ray that is near a surface.
pub(crate) const STEP: f32 = 0.7;
const STONE: Vec3A = Vec3A::new(0.86, 0.83, 0.78);
const KEY_LIGHT: Vec3A = Vec3A::new(-0.46, 0.69, 0.56);
const FILL_LIGHT: Vec3A = Vec3A::new(0.80, -0.25, 0.55);
const GLINT: Vec3A = Vec3A::new(-0.2603, 0.3905, 0.8829);

#[inline(always)]
fn mix(from: f32, to: f32, fraction: f32) -> f32 {
    from + fraction * (to - from)
}

#[inline(always)]
fn brightness(normal: Vec3A) -> f32 {
    let key = (0.2 + 0.8 * normal.dot(KEY_LIGHT)).max(0.0);
    (0.27 + 0.08 * normal.y + 0.63 * key + 0.17 * normal.dot(FILL_LIGHT).max(0.0)).sqrt()
}

/// The scene along one ray. Component 0 is positive in the drawn fluid, and component 1 in the pores.
pub(crate) trait Surfaces {
    fn probe(&self, t: f32) -> Vec2;

    fn gradient(&self, t: f32, component: usize) -> Vec3A;

    fn crossing(&self, ends: [f32; 2], values: [f32; 2], component: usize) -> f32 {
        let guess = mix(ends[0], ends[1], values[0] / (values[0] - values[1]));
        let value = self.probe(guess)[component];
        let other = usize::from((value > 0.0) == (values[0] > 0.0));
        mix(guess, ends[other], value / (value - values[other]))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    right: Vec3A,
    up: Vec3A,
    forward: Vec3A,
    tint: Vec3A,
    opacity: f32,
    /// So far, premultiplied.
    pub colour: Vec4,
}

impl Paint {
    #[inline(always)]
    pub fn new([right, up, forward]: [[f64; 3]; 3], tint: [f64; 3], opacity: f64) -> Self {
        let [right, up, forward, tint] = [right, up, forward, tint].map(|vector| DVec3::from(vector).as_vec3a());
        Self { right, up, forward, tint, opacity: opacity as f32, colour: Vec4::ZERO }
    }

    #[inline(always)]
    fn facing(&self, outward: Vec3A) -> Vec3A {
        let towards = (-outward.dot(self.forward)).max(1e-6);
        Vec3A::new(outward.dot(self.right), outward.dot(self.up), towards).normalize()
    }

    pub fn add_solid(&mut self, outward: Vec3A) {
        self.colour += (1.0 - self.colour.w) * (STONE * brightness(self.facing(outward))).extend(1.0);
    }

    pub fn add_fluid(&mut self, outward: Vec3A, gloss: f32) {
        let normal = self.facing(outward);
        let rim = (1.0 - normal.z) * (1.0 - normal.z);
        let alpha = mix(self.opacity, 1.0, rim);
        let sheen = (0..4).fold(normal.dot(GLINT).max(0.0), |sheen, _| sheen * sheen);
        let spot = sheen * sheen * sheen * sheen;
        let shine = gloss * (0.14 * sheen + 0.7 * spot * spot + 0.22 * rim * rim);
        let body = (self.tint * brightness(normal)).extend(1.0) * alpha;
        self.colour += (1.0 - self.colour.w) * body.lerp(Vec4::ONE, shine);
    }

    #[inline(always)]
    pub fn add_step(&mut self, ray: &impl Surfaces, ends: [f32; 2], before: Vec2, after: Vec2, shows_solids: bool) {
        if before.min_element() <= 0.0 && before.max(after).min_element() > 0.0 {
            let (mut entries, mut leave) = ([ends[0] - 1.0; 2], ends[1] + 1.0);
            for (component, entry) in entries.iter_mut().enumerate() {
                let values = [before[component], after[component]];
                if values[0] <= 0.0 {
                    *entry = ray.crossing(ends, values, component);
                } else if values[1] <= 0.0 {
                    leave = ray.crossing(ends, values, component);
                }
            }
            let last = usize::from(entries[1] > entries[0]);
            if entries[last] < leave {
                self.add_fluid(-ray.gradient(entries[last], last), 1.0);
            }
        }
        if shows_solids && before.y > 0.0 && after.y <= 0.0 {
            self.add_solid(ray.gradient(ray.crossing(ends, [before.y, after.y], 1), 1));
        }
    }
}
