//! The stencils of the ghost faces, which carry Navier slip, no penetration and the wall's own motion.

use super::probe::Probe;
use super::timed::{NEW, OLD, Timed};
use super::wall::{Wall, Walls};
use crate::Result;
use crate::geometry::stencils::{Stencils, in_order, merge_terms};
use crate::grid::{Coordinates, End, Site, moved};

/// The wall law is a parabola through two probes. Its weights are so large that they would give the viscous iteration
/// complex eigenvalues, so it is split: a line through one probe is implicit, and the rest lags by a step.
pub(crate) struct Slip {
    pub line: Stencils<()>,
    /// The same ghosts. The constant is the part that a sliding wall adds, in the user's units.
    pub rest: Stencils<f64>,
    /// The fastest that any wall slides or any inlet blows, in the user's units.
    pub wall_speed: f64,
    /// For each ghost, the factor of Young's stress over the viscosity.
    pub(crate) stress_gains: Vec<f64>,
}

/// Only the ghosts in a concave corner lie deeper.
const DEEPEST_PARABOLA: f64 = 1.5;

/// What a probe gives for the height above the wall, and for its square.
type Moments = [f64; 2];

#[derive(Default)]
struct Law {
    line: Vec<(usize, f64)>,
    rest: Vec<(usize, f64)>,
    constant: f64,
    /// The weights of the wall's velocity in that, at the old time and at the new. What lags must do so with the fluid.
    sliding: [[f64; 3]; 2],
    is_shaken: bool,
    stress_gain: f64,
    wall_speed: f64,
}

impl Slip {
    pub(crate) fn new(walls: &Walls, timed: &mut Timed) -> Result<Self> {
        let grid = walls.cut.grid;
        let faces = (0..grid.dim).flat_map(|axis| walls.candidates(Site::Face(axis), 0).map(move |at| (axis, at)));
        let mut slip =
            Self { line: Stencils::default(), rest: Stencils::default(), wall_speed: 0.0, stress_gains: Vec::new() };
        let law = |&(axis, at): &(usize, Coordinates)| {
            (is_ghost(walls, axis, at) && !walls.is_bare(axis, at)).then(|| Law::new(walls, axis, at)).transpose()
        };
        in_order(faces, law, |(axis, at), law| {
            if law.is_shaken {
                let sum = timed.sliding(walls, &walls.behind(Site::Face(axis), at), law.sliding);
                sum.push(&mut timed.slip, slip.rest.targets.len());
            }
            slip.line.push(grid.entry(Site::Face(axis), at), law.line, ());
            slip.rest.push(grid.entry(Site::Face(axis), at), law.rest, law.constant);
            slip.stress_gains.push(law.stress_gain);
            slip.wall_speed = slip.wall_speed.max(law.wall_speed);
        })?;
        Ok(slip)
    }

    /// Holds a face at this velocity, in the user's units.
    pub(crate) fn prescribe(&mut self, face: usize, velocity: f64) {
        self.line.push(face, [], ());
        self.rest.push(face, [], velocity);
        self.stress_gains.push(0.0);
        self.wall_speed = self.wall_speed.max(velocity.abs());
    }
}

/// Whether a face that is not real is open, or in the momentum stencil of a real one.
fn is_ghost(walls: &Walls, axis: usize, at: Coordinates) -> bool {
    let (cut, grid) = (walls.cut, walls.cut.grid);
    let [low, high] = grid.ends[axis].map(|end| isize::from(matches!(end, End::Periodic | End::Outlet)));
    if !(1 - low..grid.cells[axis] as isize + high).contains(&at[axis]) {
        return false;
    }
    let behind = moved(at, axis, -1);
    cut.signed(Site::Face(axis), at) != 0.0
        || (0..grid.dim).any(|b| {
            let crossing = [at, behind, moved(at, b, 1), moved(behind, b, 1)];
            [-1, 1].into_iter().any(|step| cut.is_real(Site::Face(axis), moved(at, b, step)))
                || (b != axis && crossing.into_iter().any(|at| cut.is_real(Site::Face(b), at)))
        })
}

impl Law {
    /// The velocity relative to the wall is continued with slip along the wall, and without it across.
    fn new(walls: &Walls, axis: usize, at: Coordinates) -> Result<Self> {
        let wall = walls.behind(Site::Face(axis), at);
        let (velocity, slip) = (walls.sliding_velocity(&wall)?, walls.slip_length(&wall));
        let mut law = Self {
            constant: velocity[axis],
            wall_speed: velocity.iter().map(|u| u * u).sum::<f64>().sqrt(),
            is_shaken: wall.is_shaken(),
            ..Self::default()
        };
        law.sliding[NEW][axis] = 1.0;
        let mut add = |b: usize, factor: f64, probes: &[Probe], moments: &[Moments], slip: f64| {
            let parabola = continuation(moments, wall.depth, slip);
            let line = if wall.is_aligned {
                parabola
            } else {
                continuation(&moments[..moments.len().min(1)], wall.depth, slip)
            };
            for (n, probe) in probes.iter().enumerate() {
                law.line.extend(probe.terms.iter().map(|&(donor, weight)| (donor, factor * line[n] * weight)));
                law.rest.extend(
                    probe.terms.iter().map(|&(donor, weight)| (donor, factor * (parabola[n] - line[n]) * weight)),
                );
                law.constant -= factor * parabola[n] * velocity[b];
                law.sliding[NEW][b] -= factor * line[n];
                law.sliding[OLD][b] -= factor * (parabola[n] - line[n]);
            }
        };
        let normal = wall.normal;
        let across = |b: usize| if slip > 0.0 { normal[axis] * normal[b] } else { 0.0 };
        let components = (0..walls.cut.grid.dim).filter(|&b| b == axis || across(b).abs() > 1e-9);
        let parts: Vec<_> = components.map(|b| (b, probes(walls, &wall, Site::Face(b)))).collect();
        for (b, probes) in &parts {
            let moments: Vec<Moments> = probes.iter().map(|probe| [probe.height, probe.height_squared]).collect();
            add(*b, f64::from(*b == axis) - across(*b), probes, &moments, slip);
            if *b == axis && !probes.is_empty() {
                law.stress_gain = slip * (continuation(&moments, wall.depth, slip).iter().sum::<f64>() - 1.0);
            }
        }
        // All components take the same weights across the wall. Otherwise slip along it would not cancel there.
        let mean =
            |n: usize, of: fn(&Probe) -> f64| parts.iter().map(|(b, probes)| normal[*b].powi(2) * of(&probes[n])).sum();
        let count = parts.iter().map(|(_, probes)| probes.len()).min().unwrap_or(0);
        let moments: Vec<Moments> =
            (0..count).map(|n| [mean(n, |probe| probe.height), mean(n, |probe| probe.height_squared)]).collect();
        for (b, probes) in parts.iter().filter(|&&(b, _)| across(b).abs() > 1e-9) {
            add(*b, across(*b), probes, &moments, 0.0);
        }
        if slip > 0.0 {
            law.add_curvature(walls, &wall, axis, velocity);
        }
        merge_terms(&mut law.line);
        merge_terms(&mut law.rest);
        Ok(law)
    }

    /// Slip follows the shear rate, which on a curved wall is ∂u/∂n less the curvature times u. A fluid that turns
    /// with a cylinder so feels no drag.
    fn add_curvature(&mut self, walls: &Walls, wall: &Wall, axis: usize, sliding: [f64; 3]) {
        for (b, bend) in walls.bend(wall, axis).into_iter().enumerate().filter(|(_, bend)| bend.abs() > 1e-9) {
            let (probes, gain) = (probes(walls, wall, Site::Face(b)), self.stress_gain * bend);
            let moments: Vec<Moments> = probes.iter().map(|probe| [probe.height, probe.height_squared]).collect();
            let at_wall = continuation(&moments, 0.0, walls.slip_length(wall));
            for (probe, factor) in probes.iter().zip(at_wall) {
                self.rest.extend(probe.terms.iter().map(|&(donor, weight)| (donor, gain * factor * weight)));
            }
            self.constant += gain * (1.0 - at_wall[0] - at_wall[1]) * sliding[b];
            self.sliding[OLD][b] += gain * (1.0 - at_wall[0] - at_wall[1]);
        }
    }
}

/// Two probes a cell apart, or as many as the gap has room for.
fn probes(walls: &Walls, wall: &Wall, site: Site) -> Vec<Probe> {
    let reach = if wall.is_aligned || !walls.has_room(wall, 1.0) { 0.5 } else { 1.0 };
    let near = Probe::new(walls, wall, site, reach);
    let far = near.as_ref().and_then(|near| Probe::beyond(walls, wall, site, reach, near.height));
    let far =
        far.filter(|far| wall.is_aligned || near.as_ref().is_some_and(|near| fit_a_parabola([near, far], wall.depth)));
    near.into_iter().chain(far).collect()
}

/// In a crevice, probes take what donors they find. A parabola through such probes can have weights of any size.
fn fit_a_parabola(probes: [&Probe; 2], depth: f64) -> bool {
    let [a, b] = probes.map(|probe| [probe.height, probe.height_squared]);
    // Both parts of the determinant in `continuation` must be half what heights of 1 and 2 give.
    depth < DEEPEST_PARABOLA && a[0] * b[1] - b[0] * a[1] > 1.0 && b[1] - a[1] > 1.5
}

/// The weights of the probes at the ghost, for a profile u = c₁ (d + slip) + c₂ d², or its first term with one probe.
fn continuation(probes: &[Moments], depth: f64, slip: f64) -> [f64; 2] {
    match *probes {
        [a, b] => {
            let determinant = (a[0] + slip) * b[1] - (b[0] + slip) * a[1];
            let weight =
                |[height, squared]: Moments| ((slip - depth) * squared - (height + slip) * depth * depth) / determinant;
            [weight(b), -weight(a)]
        }
        [[height, _]] => [(slip - depth) / (slip + height).max(0.5 * depth).max(0.5), 0.0],
        _ => [0.0; 2],
    }
}
