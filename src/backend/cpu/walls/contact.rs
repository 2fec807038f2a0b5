//! Sets each ghost so that μ_f ε (∂C/∂t + u·∇C) = λ (∂C/∂n + cos θ √(2ψ)/ε) on its wall.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::backend::cpu::common::probe::Probed;
use crate::backend::cpu::common::stencil::Stencil;
use crate::backend::cpu::common::wall_law::{MEMORY, WallState, lever};
use crate::backend::cpu::launch::ITEMS_IN_CHUNK;
use crate::backend::cpu::prelude::*;
use crate::backend::kernels::walls::Contact;
use crate::geometry::WallPoint;

const LEAST_SQUARED_SINE: f64 = 0.1;
const LEAST_SLOPE: f64 = 1e-3;

/// A ghost's law is one long chain of divisions. So each link is taken for this many ghosts, which lets them overlap.
const BATCH: usize = 32;
const GHOSTS_AHEAD: usize = 8;

struct Ghost {
    n: usize,
    probed: Probed,
    /// Up the profile, from the near probe.
    distance: f64,
    value: f64,
}

impl Stretch for Contact {
    #[inline(always)]
    fn items<T: Real>(k: &Contact<Each<T>>, job: &Job, items: Range<usize>, _: &mut ()) {
        let is_moving = |&n: &usize| k.still <= 0.0 || k.predicted.get(k.table.index(n)).abs() <= k.still;
        let mut due = ArrayVec::<usize, ITEMS_IN_CHUNK>::new();
        due.extend(Stencil::running(k.table, items, k.running).filter(is_moving));
        let mut ghosts = ArrayVec::<Ghost, BATCH>::new();
        for (place, &n) in due.iter().enumerate() {
            prefetch(k, job, &due[place..]);
            let phase = |donor: usize| k.phase.get(donor) + k.change.get(donor);
            let probed = Probed::rough(k.table, job, k.weights, k.points, n, phase, k.is_thin != 0);
            ghosts.push(Ghost { n, probed, distance: 0.0, value: 0.0 });
            if ghosts.is_full() || place + 1 == due.len() {
                set_all(k, job, &mut ghosts);
                ghosts.clear();
            }
        }
    }
}

fn set_all<T: Real>(k: &Contact<Each<T>>, job: &Job, ghosts: &mut [Ghost]) {
    if k.is_thin == 0 {
        return ghosts.iter().for_each(|ghost| set_thick(k, job, ghost));
    }
    ghosts.iter_mut().for_each(|ghost| ghost.probed.refine());
    ghosts.iter_mut().for_each(|ghost| ghost.distance = distance(k, job, ghost));
    ghosts.iter_mut().for_each(|ghost| ghost.value = job.energy.shift(ghost.probed.near, ghost.distance));
    ghosts.iter().for_each(|ghost| set_thin(k, job, ghost));
}

/// Asks for the stencil of one of the ghosts to come, and for the donors of a nearer one.
#[inline(always)]
fn prefetch<T: Real>(k: &Contact<Each<T>>, job: &Job, coming: &[usize]) {
    if let Some(&n) = coming.get(2 * GHOSTS_AHEAD) {
        let Stencil { terms, donors, .. } = Stencil::new(k.table, job, n);
        for term in [terms.start, terms.end] {
            k.weights.prefetch(term);
            donors.prefetch(term);
        }
        k.points.prefetch(WallPoint::NUMBERS * (n + 1) - 1);
    }
    if let Some(&n) = coming.get(GHOSTS_AHEAD) {
        let Stencil { terms, donors, .. } = Stencil::new(k.table, job, n);
        for donor in terms.step_by(2).take(5).map(|term| donors.index(term)) {
            k.phase.prefetch(donor);
            k.change.prefetch(donor);
        }
    }
}

#[inline(always)]
fn wall_state<T: Real>(k: &Contact<Each<T>>, job: &Job, Ghost { n, probed, .. }: &Ghost) -> WallState {
    match probed.wall.is_dynamic() {
        true => WallState::new(job, k.memory.from(MEMORY * n), probed, [k.thickness, k.gradient, k.elapsed]),
        false => WallState { steepness: probed.wall.cosine / k.thickness, imbalance: 0.0, value: 0.0 },
    }
}

#[inline(always)]
fn arm(wall: &WallPoint) -> f64 {
    lever(wall) + wall.depth + wall.far_weight * (wall.far_reach - wall.reach)
}

#[inline(always)]
fn set_thick<T: Real>(k: &Contact<Each<T>>, job: &Job, ghost @ Ghost { n, probed, .. }: &Ghost) {
    let (WallState { steepness, imbalance, .. }, target) = (wall_state(k, job, ghost), k.table.index(*n));
    let c = if k.is_straight != 0 {
        straight(job, probed, steepness)
    } else {
        probed.continued(probed.wall.depth, steepness)
    };
    k.change.set(target, c - arm(&probed.wall) * imbalance - k.phase.get(target));
}

#[inline(always)]
fn distance<T: Real>(k: &Contact<Each<T>>, job: &Job, ghost: &Ghost) -> f64 {
    let (WallState { mut steepness, imbalance, value }, wall) = (wall_state(k, job, ghost), &ghost.probed.wall);
    if imbalance != 0.0 {
        let turn = imbalance / (job.energy.slope(value + 0.5 * lever(wall) * imbalance) + LEAST_SLOPE);
        steepness -= turn.within(2.0 / k.thickness);
    }
    ghost.probed.distance_to(wall.depth, wall.far_weight, steepness)
}

#[inline(always)]
fn set_thin<T: Real>(k: &Contact<Each<T>>, job: &Job, Ghost { n, probed, value, .. }: &Ghost) {
    let (wall, target) = (&probed.wall, k.table.index(*n));
    let rise = value - k.phase.get(target);
    if probed.is_pure() {
        return k.change.set(target, rise);
    }
    let cosine = wall.cosine + 0.5 * wall.hysteresis;
    let (arm, squared_sine) = (arm(wall).max(0.0), (1.0 - cosine * cosine).max(LEAST_SQUARED_SINE));
    let play = k.play * arm * job.energy.slope(*value) / (k.thickness * squared_sine);
    k.change.set(target, (rise - rise.within(play)) / (1.0 + k.lag * wall.drag * arm));
}

fn straight(job: &Job, &Probed { wall, near, .. }: &Probed, steepness: f64) -> f64 {
    let improve = |slope: f64, _| 0.5 * (slope + job.energy.slope(near + wall.reach * steepness * slope));
    near + (wall.reach + wall.depth) * steepness * (0..4).fold(job.energy.slope(near), improve)
}
