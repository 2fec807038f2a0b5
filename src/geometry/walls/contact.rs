//! The stencils of the ghost cells, which carry the contact angle.

use std::f64::consts::FRAC_1_SQRT_2;

use super::probe::Probe;
use super::thin::Thin;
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

/// A ghost is any cell that is not real, but is open or shares a face with an open cell. A thin interface also reads
/// those that share an edge with a real one.
/// With friction, ghost faces read those of the first layer past a seam too.
pub(crate) fn stencils(walls: &Walls) -> Result<Stencils<WallPoint>> {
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
        if let Some([first, second]) = walls.box_corner(at) {
            // Along the diagonal, the slope of the distance is the two walls' together.
            let [a, b] = [cosines(walls, &first)?, cosines(walls, &second)?];
            [cosine, receding] = [0, 1].map(|n| FRAC_1_SQRT_2 * (a[n] + b[n]));
            wall.normal = std::array::from_fn(|a| FRAC_1_SQRT_2 * (first.normal[a] + second.normal[a]));
            (wall.point, wall.depth) = (first.point, FRAC_1_SQRT_2);
        }
        let Some(near) = Probe::new(walls, &wall, site, REACH) else { return Ok(None) };
        // The staircase between real cells and ghosts, projected on the wall, has the wall's area.
        let projection = |axis: usize, face: Coordinates| {
            let normal = (!wall.is_aligned).then(|| walls.normal(Site::Face(axis).position(face))).flatten();
            normal.unwrap_or(wall.normal)[axis].abs()
        };
        let steps = sides().filter(|&(axis, step)| cut.is_real(site, moved(at, axis, step)));
        let area: f64 = steps.map(|(axis, step)| projection(axis, moved(at, axis, step.max(0)))).sum();
        let area = area * cut.grid.weight(wall.point[0]);
        let (reach, depth, near_terms) = (near.height.max(0.0), wall.depth, near.terms.len());
        let (friction, slip) = (wall.surface.friction, walls.slip_fraction(&wall) * VELOCITY_REACH);
        // With the fluids swapped, the advancing angle is the receding one. The middle favours neither.
        let middle = 0.5 * (cosine + receding);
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
            drag: thin.as_ref().map_or(0.0, |thin| thin.drag(walls, &wall, middle)),
        };
        let far = (area > 0.0 || thin.is_some()).then(|| Probe::beyond(walls, &wall, site, REACH, reach)).flatten();
        if let Some(far) = &far {
            let bend = |height: f64| (height - ANGLE_LEVEL).powi(2);
            point.far_weight = match &thin {
                Some(thin) => thin.far_weight([&near, far], depth, middle),
                None => ((bend(-depth) - bend(reach)) / (bend(far.height) - bend(reach))).clamp(-0.5, 0.5),
            };
            point.far_reach = far.height;
        }
        let mut terms = near.terms;
        terms.extend(far.into_iter().flat_map(|far| far.terms));
        Ok(Some((terms, point)))
    };
    let mut stencils = Stencils::default();
    in_order(walls.candidates(site, walls.case.has_dynamic_angles().into()), ghost, |at, (terms, point)| {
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
