//! What the contact angle of a thin interface needs beside its probes. `docs/method.md` gives the reasons.

use super::wall::{Wall, Walls};
use crate::Result;
use crate::case::{Case, Formula, Surface, ViscosityMean};
use crate::geometry::cells::cut::as_stored;
use crate::geometry::cells::distance::ON_WALL;
use crate::grid::Site;

/// Where the interface meets a wall at a shallow angle, its distance bends in a layer along that wall. The layer decays
/// at this rate times cos⁶θ / ε, and at most at the second rate.
const DECAY: f64 = 4.0;
const FASTEST_DECAY: f64 = 3.2;
/// The angle holds at this height times sin²θ.
const ANGLE_LEVEL: f64 = 0.08;
/// The length of wall whose friction a sharp viscosity loses at a contact line.
const LOST_LENGTH: f64 = 3.3;
/// About the slip length that diffusion gives a contact line.
const OWN_SLIP: f64 = 4.0;

/// In cells: how much deeper the interface must sink into a wall that the thinner fluid wets fully, before that fluid's
/// film is gone. Its tail then holds under 0.03 of a cell.
const FILM_DEPTH: f64 = 1.5;

#[derive(Clone, Copy)]
pub(crate) struct Thin {
    /// ε.
    thickness: f64,
    /// With a sharp viscosity, 1 if the liquid's is the larger, and otherwise −1.
    viscous_side: Option<f64>,
}

impl Thin {
    pub fn of(case: &Case) -> Option<Self> {
        case.two_phase.as_ref().filter(|two_phase| two_phase.is_thin).map(|two_phase| Self {
            thickness: two_phase.thickness / case.domain.spacing(),
            viscous_side: (two_phase.viscosity_mean == ViscosityMean::Sharp
                && case.liquid.viscosity != two_phase.ambient.viscosity)
                .then(|| (case.liquid.viscosity - two_phase.ambient.viscosity).signum()),
        })
    }

    /// The far probe's weight, which puts a ghost at `depth` on the bent line through both probes. Each is given
    /// by its height and the mean square of that.
    pub fn far_weight(&self, probes: [[f64; 2]; 2], depth: f64, cosine: f64) -> f64 {
        let rate = (DECAY * cosine.powi(6) / self.thickness).clamp(1e-3, FASTEST_DECAY);
        let level = ANGLE_LEVEL * (1.0 - cosine * cosine);
        // It is flat at that level, and a parabola if the rate is small. Its mean over a probe's donors takes their spread.
        let bend = |height: f64, variance: f64| {
            (rate * (level - height)).exp() * (1.0 + 0.5 * rate * rate * variance) + rate * height
        };
        let [near, far] = probes.map(|[height, squared]| bend(height, squared - height.powi(2)));
        ((bend(-depth, 0.0) - near) / (far - near).max(0.1 * rate * rate)).clamp(-0.5, 1.3)
    }

    /// The slip length for [`Self::drag`]. That acts on the change of C at a fixed place, so a surface that slides has none.
    pub fn dragging_slip(walls: &Walls, wall: &Wall) -> Option<f64> {
        let is_still = wall.surface.velocity.iter().all(|speed| speed.constant() == Some(0.0));
        is_still.then(|| walls.slip_length(wall))
    }

    /// As `WallPoint::drag`.
    pub fn drag(&self, slip: Option<f64>, cosine: f64) -> f64 {
        self.viscous_side.zip(slip).map_or(0.0, |(side, slip)| {
            // The more viscous fluid rubs hardest where its wedge is narrow. A film has no line to rub.
            let wedge = (1.0 + side * cosine) * (1.0 - cosine * cosine).max(0.0).sqrt();
            LOST_LENGTH * wedge / (slip + OWN_SLIP)
        })
    }

    /// For each cell in a wall, how far the viscosity there leans towards a film of the thinner fluid. It is empty if no
    /// wall draws that fluid into a wedge of under 30°.
    pub fn films(&self, walls: &Walls) -> Result<Vec<f32>> {
        let (case, grid, side) = (walls.case, walls.cut.grid, self.viscous_side.unwrap_or(0.0));
        let depth = |degrees: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            if side * cos < 0.0 { FILM_DEPTH * (1.0 - 4.0 * sin * sin).max(0.0) } else { 0.0 }
        };
        let may_have = |(_, surface): (_, &Surface)| {
            angles(surface).iter().any(|angle| angle.constant().is_none_or(|angle| depth(angle) > 0.0))
        };
        if side == 0.0 || !case.surfaces().any(may_have) {
            return Ok(Vec::new());
        }
        let mut films = vec![0.0; grid.len];
        for at in walls.candidates(Site::Centre, 1) {
            if !grid.contains(at) || walls.distance.at(Site::Centre.position(at)) <= ON_WALL {
                let wall = walls.behind(Site::Centre, at);
                let [first, second] = angles(wall.surface).map(|angle| walls.evaluate(angle, "contact_angle", &wall));
                films[grid.index(at)] = as_stored(depth(0.5 * (first? + second?)));
            }
        }
        for at in grid.span(1, 1).filter(|&at| !grid.contains(at)) {
            films[grid.index(at)] = films[grid.index(grid.fold(Site::Centre, at).0)];
        }
        Ok(films)
    }
}

/// The advancing and the receding one.
fn angles(surface: &Surface) -> [&Formula; 2] {
    surface.hysteresis.as_ref().map_or([&surface.contact_angle; 2], <[Formula; 2]>::each_ref)
}
