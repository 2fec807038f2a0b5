//! ∫ w dS, ∫ w n dS and the moments of the position over the walls, where w rises from 0 to 1 with side · C.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::backend::cpu::common::image::nearest_image;
use crate::backend::cpu::common::probe::Probed;
use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::drop::{Patch, PatchResults};

impl Item for Patch {
    #[inline(always)]
    fn item<T: Real>(k: &Patch<Each<T>>, job: &Job, n: usize, results: &mut PatchResults<f64>) {
        let Probed { wall, near, .. } =
            Probed::new(k.table, job, k.weights, k.points, n, |donor| k.phase.get(donor), false);
        let c = job.energy.shift(near, wall.reach * (wall.cosine + 0.5 * wall.hysteresis) / k.thickness);
        let t = (0.5 + k.side * c / (2.0 * k.edge)).clamp(0.0, 1.0);
        let wetness = t * t * (3.0 - 2.0 * t);
        let area = wall.area * wetness;
        if area <= 0.0 {
            return;
        }
        let centre_of = |i: usize| DVec3::from(job.grid.coordinates(i).map(|x| x as f64 + 0.5));
        let nearest = |offset: DVec3| DVec3::from([0, 1, 2].map(|a| nearest_image(offset[a], k.periods[a])));
        let stencil = Stencil::new(k.table, job, n);
        let (ghost, axis) = (centre_of(stencil.target), DVec3::from(k.axis));
        let to_donor = |term: usize| k.weights.get(term) * nearest(centre_of(stencil.donors.index(term)) - ghost);
        let to_probe: DVec3 = stencil.terms.clone().take(wall.near_terms).map(to_donor).sum();
        let normal = to_probe / (wall.reach + wall.depth).at_least(0.1);
        let position = DVec3::from(job.grid.corner()) + ghost + wall.depth * normal;
        let offset = nearest(position - DVec3::from(k.base));
        let (height, projected) = (offset.dot(axis), area * normal.dot(axis));
        for a in 0..job.grid.dim {
            let ((sin, cos), across) = ((TAU * position[a] / k.periods[a]).sin_cos(), offset[a] - height * axis[a]);
            results.normal[a] += area * normal[a];
            results.cosine[a] += area * cos;
            results.sine[a] += area * sin;
            results.offset[a] += projected * across;
            results.squared_offset[a] += projected * across * across;
        }
        results.area += area;
        results.projected_area += projected;
        results.line_weight += area * (1.0 - wetness);
        results.line_height += area * (1.0 - wetness) * height;
    }
}
