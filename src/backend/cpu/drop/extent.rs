//! The bounds of the cells where side · C > 0, and the greatest height along an axis at which C = 0.

use crate::backend::cpu::common::image::nearest_image;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::drop::{Extent, ExtentResults};

impl Row for Extent {
    #[inline(always)]
    fn row<V: Lanes, const D: usize>(k: &Extent<On<V>>, job: &Job, start: Coordinates, results: &mut ExtentResults<V>) {
        let grid = &job.grid;
        if !grid.contains(start) {
            return;
        }
        let corner = grid.corner();
        for x in (0..grid.cells[0]).step_by(V::COUNT) {
            let i = grid.index(start) + x;
            let here = [V::counting() + x as f64, V::splat(start[1] as f64), V::splat(start[2] as f64)];
            let volume = k.volume.at(i).only(V::splat(grid.cells[0] as f64) - here[0]);
            let (c, mut height) = (k.phase.at(i), k.lift);
            for a in 0..D {
                let position = V::splat(corner[a]) + here[a] + 0.5;
                height = height + nearest_image(position - k.base[a], k.periods[a]) * k.axis[a];
                results.from_high_end[a] =
                    results.from_high_end[a].max((k.size[a] - position).only(k.side * c).only(volume));
                results.from_low_end[a] = results.from_low_end[a].max(position.only(k.side * c).only(volume));
            }
            for a in 0..D {
                let before = k.phase.at(i - grid.stride[a]);
                let crosses =
                    (V::one().only(c) - V::one().only(before)).abs().only(k.aperture.at(a * grid.len + i) - 0.99);
                results.lifted_height =
                    results.lifted_height.max((height - k.axis[a] * c / (c - before)).only(crosses).only(volume));
            }
        }
    }
}
