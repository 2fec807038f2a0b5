//! The stencils of the ghost cells, which carry the contact angle.

use std::f64::consts::FRAC_1_SQRT_2;

use super::probe::Probe;
use super::thin::Thin;
use super::timed::{Role, Timed};
use super::wall::{VELOCITY_REACH, Wall, Walls};
use crate::geometry::stencils::{Stencils, in_order};
use crate::grid::{Coordinates, Site, moved};
use crate::{Error, Result};

/// How far from the wall the phase is probed.
pub(crate) const REACH: f64 = 0.8;
/// The height at which the angle holds. One probe would set it half way to the ghost, wherever that is. A moving
/// interface is bent, so its speed would then depend on how the wall lies in the grid; a second probe prevents that.
const ANGLE_LEVEL: f64 = 0.25;

/// What a ghost cell knows of its wall.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct WallPoint {
    /// From the wall to the probe.
    pub reach: f64,
    /// From the wall to the ghost.
    pub depth: f64,
    /// Of the contact angle, or of the advancing one.
    pub cosine: f64,
    /// The piece of wall that this ghost stands for.
    pub area: f64,
    /// How many of the stencil's donors belong to that probe. The rest belong to a farther one.
    pub near_terms: usize,
    pub far_reach: f64,
    /// The farther probe's weight.
    pub far_weight: f64,
    /// μ_f, in the user's units until it is uploaded.
    pub friction: f64,
    /// The slip that a stress on the wall drives, over stress/μ.
    pub slip: f64,
    /// How much larger the cosine of the receding angle is.
    pub hysteresis: f64,
    /// The μ_f that makes up for a sharp viscosity, over the difference of the viscosities.
    pub drag: f64,
}

impl WallPoint {
    pub const NUMBERS: usize = 11;

    #[inline(always)]
    pub fn from_numbers(
        [reach, depth, cosine, area, near_terms, far_reach, far_weight, friction, slip, hysteresis, drag]: [f64;
            Self::NUMBERS],
    ) -> Self {
        Self {
            reach,
            depth,
            cosine,
            area,
            near_terms: near_terms as usize,
            far_reach,
            far_weight,
            friction,
            slip,
            hysteresis,
            drag,
        }
    }

    pub fn numbers(&self) -> [f64; Self::NUMBERS] {
        [
            self.reach,
            self.depth,
            self.cosine,
            self.area,
            self.near_terms as f64,
            self.far_reach,
            self.far_weight,
            self.friction,
            self.slip,
            self.hysteresis,
            self.drag,
        ]
    }

    /// Whether its law depends on the past.
    #[inline(always)]
    pub fn is_dynamic(&self) -> bool {
        self.friction + self.hysteresis > 0.0
    }
}

/// A ghost whose contact angle changes in time.
#[derive(Clone)]
pub(crate) struct Turning {
    /// Its number in the list.
    pub item: usize,
    point: WallPoint,
    /// The readings of its angles, of which a corner of the box may have two. Their cosines count `weight` times.
    angles: [Option<usize>; 2],
    weight: f64,
    /// The rest of its cosine.
    steady: f64,
    thin: Option<Thin>,
    probes: Option<[[f64; 2]; 2]>,
    slip: Option<f64>,
}

impl Turning {
    /// Where the cosine, the far probe's weight and the drag are among [`WallPoint::numbers`].
    pub const COLUMNS: [usize; 3] = [2, 6, 10];

    /// Those three, from the angle of each reading.
    pub fn numbers(&self, angle: impl Fn(usize) -> f64) -> [f64; 3] {
        let cosines = self.angles.iter().flatten().map(|&reading| angle(reading).to_radians().cos());
        let cosine = self.steady + self.weight * cosines.sum::<f64>();
        let (WallPoint { depth, far_weight, hysteresis, .. }, Some(thin)) = (self.point, self.thin) else {
            return [cosine, self.point.far_weight, 0.0];
        };
        let middle = cosine + 0.5 * hysteresis;
        [cosine, self.probes.map_or(far_weight, |it| thin.far_weight(it, depth, middle)), thin.drag(self.slip, middle)]
    }
}

/// A ghost is any cell that is not real, but is open or shares a face with an open cell. A thin interface also reads
/// those that share an edge with a real one.
/// With friction, ghost faces read those of the first layer past a seam too.
pub(crate) fn stencils(walls: &Walls, timed: &mut Timed) -> Result<Stencils<WallPoint>> {
    let (cut, site) = (walls.cut, Site::Centre);
    let sides = || (0..2 * cut.grid.dim).map(|n| (n / 2, 2 * (n as isize % 2) - 1));
    let thin = Thin::of(walls.case);
    let ghost = |&at: &Coordinates| {
        let is_beside_open =
            cut.signed(site, at) != 0.0 || sides().any(|(axis, step)| cut.signed(site, moved(at, axis, step)) != 0.0);
        let is_real_across_edge = |(a, step): (usize, isize)| {
            sides().any(|(b, other)| b < a && cut.is_real(site, moved(moved(at, a, step), b, other)))
        };
        if !(is_beside_open || (thin.is_some() && sides().any(is_real_across_edge))) {
            return Ok(None);
        }
        let mut wall = walls.behind(site, at);
        let [mut cosine, mut receding] = cosines(walls, &wall)?;
        let mut owners = [Some(wall), None];
        if let Some([first, second]) = walls.box_corner(at) {
            owners = [Some(first), Some(second)];
            // Along the diagonal, the slope of the distance is the two walls' together.
            let [a, b] = [cosines(walls, &first)?, cosines(walls, &second)?];
            [cosine, receding] = [0, 1].map(|n| FRAC_1_SQRT_2 * (a[n] + b[n]));
            wall.normal = std::array::from_fn(|a| FRAC_1_SQRT_2 * (first.normal[a] + second.normal[a]));
            (wall.point, wall.depth) = (first.point, FRAC_1_SQRT_2);
        }
        let Some(near) = Probe::new(walls, &wall, site, REACH) else { return Ok(None) };
        let stepped = walls.stepped_area(&wall, at);
        // Any ghost beside a real cell has some, which marks it for the laws of friction.
        let area = walls.smooth_area(&wall, at).map_or(stepped, |area| area.max(1e-6 * stepped));
        let area = area * cut.grid.weight(wall.point[0]);
        let (reach, depth, near_terms) = (near.height.max(0.0), wall.depth, near.terms.len());
        let (friction, slip) = (wall.surface.friction, walls.slip_fraction(&wall) * VELOCITY_REACH);
        // With the fluids swapped, the advancing angle is the receding one. The middle favours neither.
        let middle = 0.5 * (cosine + receding);
        let dragging_slip = Thin::dragging_slip(walls, &wall);
        let mut point = WallPoint {
            reach,
            depth,
            cosine,
            area,
            near_terms,
            far_reach: 0.0,
            far_weight: 0.0,
            friction,
            slip,
            hysteresis: receding - cosine,
            drag: thin.as_ref().map_or(0.0, |thin| thin.drag(dragging_slip, middle)),
        };
        let far = (stepped > 0.0 || thin.is_some()).then(|| Probe::beyond(walls, &wall, site, REACH, reach)).flatten();
        let probes = far.as_ref().map(|far| [&near, far].map(|probe| [probe.height, probe.height_squared]));
        if let Some((far, probes)) = far.as_ref().zip(probes) {
            let bend = |height: f64| (height - ANGLE_LEVEL).powi(2);
            point.far_weight = match &thin {
                Some(thin) => thin.far_weight(probes, depth, middle),
                None => ((bend(-depth) - bend(reach)) / (bend(far.height) - bend(reach))).clamp(-0.5, 0.5),
            };
            point.far_reach = far.height;
        }
        let mut terms = near.terms;
        terms.extend(far.into_iter().flat_map(|far| far.terms));
        let weight = if owners[1].is_some() { FRAC_1_SQRT_2 } else { 1.0 };
        let is_turning = |wall: &Wall| wall.surface.hysteresis.is_none() && wall.surface.contact_angle.is_timed();
        let turning = owners.iter().flatten().any(is_turning).then(|| {
            let slip = dragging_slip;
            let ghost = Turning { item: 0, point, angles: [None; 2], weight, steady: cosine, thin, probes, slip };
            Box::new((ghost, owners.map(|wall| wall.filter(is_turning))))
        });
        Ok(Some((terms, point, turning)))
    };
    let mut stencils = Stencils::default();
    in_order(walls.candidates(site, walls.case.has_dynamic_angles().into()), ghost, |at, (terms, point, turning)| {
        if let Some((mut ghost, owners)) = turning.map(|boxed| *boxed) {
            ghost.item = stencils.targets.len();
            ghost.angles = owners.map(|wall| {
                let (angle, position) = (&wall?.surface.contact_angle, walls.position(&wall?));
                ghost.steady -= ghost.weight * angle.when(position, walls.case.domain.span[0]).to_radians().cos();
                Some(timed.read(angle, Role::Angle, position))
            });
            timed.ghosts.push(ghost);
        }
        stencils.push(cut.grid.index(at), terms, point)
    })?;
    Ok(stencils)
}

/// Of the advancing and the receding angle.
fn cosines(walls: &Walls, wall: &Wall) -> Result<[f64; 2]> {
    let angles = match &wall.surface.hysteresis {
        None => [walls.evaluate(&wall.surface.contact_angle, "contact_angle", wall)?; 2],
        Some([advancing, receding]) => {
            [walls.evaluate(advancing, "advancing_angle", wall)?, walls.evaluate(receding, "receding_angle", wall)?]
        }
    };
    if let [advancing, receding] = angles
        && receding > advancing
    {
        let place = &walls.case.domain.position(walls.cut.grid.placed(wall.point))[..walls.cut.grid.dim];
        return Err(Error::Input(format!(
            "`receding_angle` ({receding}) is above `advancing_angle` ({advancing}) at {place:?}"
        )));
    }
    Ok(angles.map(|angle| angle.to_radians().cos()))
}
