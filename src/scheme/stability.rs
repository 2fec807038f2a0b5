//! How long a step may be, and the bounds on spectra that the iterations rest on. All is in cell units.

use super::capillary;
use super::physics::{Interface, Physics, Units};
use crate::case::{Case, Scheme};
use crate::geometry::Geometry;

/// The cells that the fastest fluid may cross in a step, with extrapolated central advection.
const COURANT: f64 = 0.3;
/// With a thin interface, viscosity raises that by the cube root of this over the cell's Reynolds number, since the
/// growth of an extrapolated wave goes as the fourth power of the Courant number. Theory allows 33.
const STEADIED_REYNOLDS: f64 = 20.0;
/// The most that it is raised by. Beyond that, `BULK_REPAIR_NUMBER` no longer steadies the advection of C.
const VISCOUS_GAIN: f64 = 1.5;
/// The diffusive mass flux carries momentum explicitly, so it may cover at most this many cells in a step.
pub(crate) const MASS_FLUX_COURANT: f64 = 0.2;
/// The same for the whole flux of mass of a thin interface, whose excess is taken upwind.
pub(crate) const WHOLE_FLUX_COURANT: f64 = 1.0;

/// Adams-Bashforth 2 is stable over this part of the range that the default scheme's capillary force is.
const ADAMS_BASHFORTH_RANGE: f64 = 0.5;
/// The projection follows a slow flow only while νΔt is below this times the square of a gap's half width.
const GAP_DIFFUSION: f64 = 0.04;
/// Beside a solid, which its solves do not see, the semi-implicit scheme is stable only to a multiple of the explicit step.
const SEMI_IMPLICIT_GAIN: f64 = 10.0;

/// Past this product of step and spectral radius, about 100 stages, f32 rounding builds up within a step.
pub(crate) const GREATEST_STIFFNESS: f64 = 5000.0;
/// Bounds the spectrum of ∇·∇, for each axis. On a plain grid it is 4; ghosts and pooled cells add to that.
const DIVERGENCE_RADIUS: f64 = 5.5;
/// Of that spectrum by a thin core, however thin. Modes along the interface set it then.
const MOST_RELIEF: f64 = 1.7;
/// Bounds the spectrum of the viscous term over ν, for each axis: 8 for pure compression, and more at ghosts.
const VISCOUS_RADIUS: usize = 9;
/// Away from the interface the repair takes one Euler step, so γΔt is at most this over the number of axes. That is
/// stable, since it is under ½, and enough to steady that step's central advection.
pub(crate) const BULK_REPAIR_NUMBER: f64 = 0.3;
/// Ghost faces widen the spectrum of the viscous term by less than this.
pub(crate) const GHOST_GAIN: f64 = 1.2;

/// The step in which the flow crosses `COURANT` cells, if its `speed` rises by `gain` for each unit of that step.
pub(crate) fn convective_limit(speed: f64, gain: f64) -> f64 {
    2.0 * COURANT / (speed + (speed * speed + 4.0 * gain * COURANT).sqrt())
}

/// The longest step of the case's scheme. `gap` is the half width of a typical gap.
/// `calm` is the time in which the flow changes by its own size, or 0 if that is not known.
pub(crate) fn step_limit(physics: &Physics, gap: f64, speed: f64, convective: f64, calm: f64) -> f64 {
    let explicit = convective.min(ADAMS_BASHFORTH_RANGE * implicit_limit(physics, gap, f64::INFINITY, calm));
    match physics.scheme {
        Scheme::Conservative => implicit_limit(physics, gap, convective, calm),
        Scheme::Explicit => explicit.min(stiffness(physics, speed).recip()),
        Scheme::SemiImplicit => explicit.min(SEMI_IMPLICIT_GAIN / stiffness(physics, speed)),
    }
}

/// The longest step that is stable and accurate with implicit viscosity.
fn implicit_limit(physics: &Physics, gap: f64, convective: f64, calm: f64) -> f64 {
    let [least_viscous, most_viscous] = physics.kinematic_viscosities();
    let Some(interface) = physics.interface else {
        // Viscosity steadies the explicit advection of a slow flow.
        let steadied = convective * (least_viscous * convective / COURANT).max(1.0);
        return steadied.min((GAP_DIFFUSION * gap * gap).max(1.0) / most_viscous);
    };
    // The fastest flow is then in the thinner fluid beside a contact line, and viscosity steadies it.
    let gain = if interface.is_thin {
        (STEADIED_REYNOLDS * least_viscous * convective / COURANT).cbrt().clamp(1.0, VISCOUS_GAIN)
    } else {
        1.0
    };
    let mut limit = (gain * convective).min(GREATEST_STIFFNESS / spectral_radius(&interface, physics.dim, 0.0));
    if !interface.preserve_volume || !physics.flow {
        // Phases separate at rates up to D/4ε².
        limit = limit.min(interface.thickness.powi(2) / interface.diffusivity());
    }
    if physics.flow { limit.min(capillary::limit(physics, &interface, calm)) } else { limit }
}

/// The larger of the spectral radii of the viscosity and of the Cahn-Hilliard equation.
fn stiffness(physics: &Physics, speed: f64) -> f64 {
    let Physics { interface, dim, flow, .. } = *physics;
    // A sharp viscosity is whole where the density is little over half.
    let radius = if physics.sharp_viscosity { 2 * VISCOUS_RADIUS } else { VISCOUS_RADIUS };
    let viscous = f64::from(flow) * (radius * dim) as f64 * physics.kinematic_viscosities()[1];
    interface.map_or(0.0, |interface| spectral_radius(&interface, dim, interface.repair(speed, 0.0))).max(viscous)
}

/// A bound on the spectral radius of the Cahn-Hilliard equation, with this γ.
pub(crate) fn spectral_radius(interface: &Interface, dim: usize, repair: f64) -> f64 {
    let n = dim as f64;
    let diffusion = if interface.is_thin {
        // The isotropic Laplacian reaches 16/3. Where the mobility is largest the bulk force takes some off that, and
        // its fall within a cell takes as much again.
        let core = 2.0 * interface.lattice() / (1.0 + interface.lattice());
        interface.mobility * interface.gradient() * (16.0 / 3.0 - (2.0 * core).min(MOST_RELIEF))
    } else {
        interface.diffusivity() * (4.0 * n * interface.thickness.powi(2) + interface.energy.greatest_curvature())
    };
    DIVERGENCE_RADIUS * n * (diffusion + repair)
}

/// A diffusion layer changes on the scale of its age, so the step may be this fraction of the time, or that of h²/κ.
const FRACTION_OF_AGE: f64 = 0.05;
const FRACTION_OF_CELL_TIME: f64 = 0.5;

/// What the diffusion of scalars asks of the step, in cell units.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    first: f64,
    longest: f64,
}

impl Pace {
    /// `None` in a case without scalars.
    pub fn new(case: &Case, geometry: &Geometry, units: &Units) -> Option<Self> {
        let paces = case.scalars.iter().zip(&geometry.scalars.laws).map(|(scalar, law)| {
            let cell_time = (units.length * units.speed / scalar.diffusivity).abs();
            Self { first: FRACTION_OF_CELL_TIME * cell_time, longest: GREATEST_STIFFNESS / law.radius * cell_time }
        });
        paces.reduce(|a, b| Self { first: a.first.min(b.first), longest: a.longest.min(b.longest) })
    }

    /// The longest step at this time. It is infinite if nothing diffuses.
    pub fn limit(&self, time: f64) -> f64 {
        self.first.max(FRACTION_OF_AGE * time).min(self.longest)
    }
}
