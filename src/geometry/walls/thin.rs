//! What the contact angle of a thin interface needs beside its probes. `docs/method.md` gives the reasons.

use super::probe::Probe;
use super::wall::{Wall, Walls};
use crate::case::{Case, ViscosityMean};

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
            viscous_side: (two_phase.viscosity_mean == ViscosityMean::Sharp)
                .then(|| (case.liquid.viscosity - two_phase.ambient.viscosity).signum()),
        })
    }

    /// The far probe's weight, which puts a ghost at `depth` on the bent line through both probes.
    pub fn far_weight(&self, [near, far]: [&Probe; 2], depth: f64, cosine: f64) -> f64 {
        let rate = (DECAY * cosine.powi(6) / self.thickness).clamp(1e-3, FASTEST_DECAY);
        let level = ANGLE_LEVEL * (1.0 - cosine * cosine);
        // It is flat at that level, and a parabola if the rate is small. Its mean over a probe's donors takes their spread.
        let bend = |height: f64, variance: f64| {
            (rate * (level - height)).exp() * (1.0 + 0.5 * rate * rate * variance) + rate * height
        };
        let [near, far] = [near, far].map(|probe| bend(probe.height, probe.height_squared - probe.height.powi(2)));
        ((bend(-depth, 0.0) - near) / (far - near).max(0.1 * rate * rate)).clamp(-0.5, 1.3)
    }

    /// As `WallPoint::drag`. It acts on the change of C at a fixed place, so a surface that slides has none.
    pub fn drag(&self, walls: &Walls, wall: &Wall, cosine: f64) -> f64 {
        let is_still = wall.surface.velocity.iter().all(|speed| speed.constant() == Some(0.0));
        self.viscous_side.filter(|_| is_still).map_or(0.0, |side| {
            // The more viscous fluid rubs hardest where its wedge is narrow. A film has no line to rub.
            let wedge = (1.0 + side * cosine) * (1.0 - cosine * cosine).max(0.0).sqrt();
            LOST_LENGTH * wedge / (walls.slip_length(wall) + OWN_SLIP)
        })
    }
}
