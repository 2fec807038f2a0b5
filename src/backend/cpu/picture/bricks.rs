//! Marks each brick of cells in which C or the solids' level changes sign.

use glam::{I64Vec3, Vec2};

use crate::backend::cpu::common::scene::Scene;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::picture::Bricks;

impl Item for Bricks {
    #[inline(always)]
    fn item<T: Real>(k: &Bricks<Each<T>>, job: &Job, n: usize, _: &mut ()) {
        let scene = Scene::new(&job.grid, k.phase, &k.levels, k.side, k.has_solids);
        let (counts, number, brick) = (scene.brick_counts(k.brick), n as i64, k.brick as i64);
        let first = I64Vec3::new(number % counts.x, number / counts.x % counts.y, number / counts.x / counts.y) * brick;
        let size = I64Vec3::splat(brick).min(scene.cells - first) + 2;
        let (mut least, mut most) = (Vec2::ONE, Vec2::NEG_ONE);
        for z in 0..size.z {
            for y in 0..size.y {
                let row = scene.entry_before(first + I64Vec3::new(0, y, z));
                for i in row..row + size.x as usize {
                    (least, most) = (least.min(scene.at(i)), most.max(scene.at(i)));
                }
            }
        }
        let has_fluid = most.min_element() > 0.0 && least.min_element() <= 0.0;
        k.marks.set(n, f64::from(has_fluid) + 2.0 * f64::from(most.y > 0.0 && least.y <= 0.0));
    }
}
