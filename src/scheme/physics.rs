//! A case's constants in cell units, where the cell size, the larger density and a typical speed are all 1.
//! That lets f32 serve metres and micrometres alike.

use std::f64::consts::SQRT_2;

use serde::{Deserialize, Serialize};

use crate::backend::{PerFluid, Precision, lattice_density};
use crate::case::{
    Case, Fluid, FreeEnergy, InitialPhase, PressureSolver, Scheme, Shape, TwoPhase, ViscosityMean, WallTreatment,
};

/// The default mobility, as a diffusivity, in units of thickness times speed.
pub(super) const DIFFUSIVITY: f64 = 1.5;

/// The repair rate γ of a fluid at rest, as a fraction of the diffusivity.
const RESTING_REPAIR: f64 = 0.003;
/// The same for a thin interface, in units of thickness times speed.
const THIN_RESTING_REPAIR: f64 = 0.06;
/// A thin interface that moves at this fraction of the typical speed is repaired as fast as at the whole.
const WAKING_SPEED: f64 = 0.013;

/// Traces within this many cells of an interface are drawn back into it. Farther ones diffuse away.
pub(crate) const NEARNESS_REACH: f64 = 24.0;

/// One cell unit of each quantity, in the user's units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Units {
    pub length: f64,
    pub speed: f64,
    pub density: f64,
}

impl Units {
    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    pub fn pressure(&self) -> f64 {
        self.density * self.speed * self.speed
    }

    pub fn viscosity(&self) -> f64 {
        self.density * self.speed * self.length
    }

    pub fn mobility(&self) -> f64 {
        self.length * self.speed / self.pressure()
    }
}

/// At one time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Forces {
    pub gravity: [f64; 3],
    pub body_force: [f64; 3],
}

impl Forces {
    /// From the user's units.
    pub fn new([gravity, body_force]: [[f64; 3]; 2], units: &Units) -> Self {
        Self {
            gravity: gravity.map(|g| g * units.length / (units.speed * units.speed)),
            body_force: body_force.map(|f| f * units.length / units.pressure()),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Interface {
    pub tension: f64,
    pub thickness: f64,
    pub mobility: f64,
    pub preserve_volume: bool,
    pub energy: FreeEnergy,
    pub is_thin: bool,
    /// λ, the factor of ½|∇C|² in the free energy.
    gradient: f64,
}

impl Interface {
    pub fn gradient(&self) -> f64 {
        self.gradient
    }

    /// w, of the profile tanh(s/w).
    pub fn width(&self) -> f64 {
        SQRT_2 * self.thickness
    }

    /// Scales C so that it goes from −1 to 1 over one cell.
    pub fn sharpness(&self) -> f64 {
        2.0 * self.width()
    }

    /// The constant of a thin interface's bulk energy.
    pub fn lattice(&self) -> f64 {
        self.width().recip().sinh().powi(2)
    }

    /// The discrete energy of a flat, thin interface, over λ. It is the same wherever that lies in its cell.
    fn flat_energy(&self) -> f64 {
        let (phase, reach) = (|n: i32| (f64::from(n) / self.width()).tanh(), (12.0 * self.width()).min(1e6) as i32 + 1);
        (-reach..=reach)
            .map(|n| lattice_density(phase(n), self.lattice()) + 0.5 * (phase(n + 1) - phase(n)).powi(2))
            .sum()
    }

    /// λ/ε², the factor of ψ.
    pub fn bulk(&self) -> f64 {
        self.gradient() / (self.thickness * self.thickness)
    }

    /// The mobility as a diffusivity.
    pub fn diffusivity(&self) -> f64 {
        self.mobility * self.bulk()
    }

    /// γ, from the largest speed and that of the interface.
    pub fn repair(&self, speed: f64, interface_speed: f64) -> f64 {
        if self.is_thin {
            // A slow repair acts as a viscosity of the surface, and a fast one stirs a drop at rest.
            let awake = (interface_speed / WAKING_SPEED).powi(2).min(1.0);
            return self.thickness * (speed.max(awake) + THIN_RESTING_REPAIR);
        }
        if self.preserve_volume { self.thickness * speed + RESTING_REPAIR * self.diffusivity() } else { 0.0 }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Physics {
    pub units: Units,
    pub dim: usize,
    pub liquid: Fluid,
    /// The liquid again in a single-phase run.
    pub ambient: Fluid,
    pub interface: Option<Interface>,
    pub harmonic_viscosity: bool,
    pub sharp_viscosity: bool,
    /// Like the gradient and the speed below, these are the largest of the run.
    pub gravity: [f64; 3],
    pub body_force: [f64; 3],
    pub first_forces: Forces,
    /// The size of the mean gradient between pressure faces.
    pub pressure_gradient: f64,
    pub scheme: Scheme,
    pub pressure: PressureSolver,
    pub published_walls: bool,
    pub flow: bool,
    pub has_scalars: bool,
    pub tolerance: f64,
    /// The fastest wall or starting velocity.
    pub imposed_speed: f64,
    /// The diameter of the largest drop or bubble, or else the domain's shortest side.
    pub size: f64,
}

impl Physics {
    /// `imposed_speed` and the gradient that pressure faces impose are in the user's units.
    pub fn new(case: &Case, imposed_speed: f64, pressure_gradient: f64, precision: Precision) -> Self {
        let (domain, liquid) = (&case.domain, case.liquid);
        let ambient = case.two_phase.as_ref().map_or(liquid, |two_phase| two_phase.ambient);
        let (length, size) = (domain.spacing(), typical_size(case));
        let (density, viscosity) = (liquid.density.max(ambient.density), liquid.viscosity.max(ambient.viscosity));
        let own_speed = match &case.two_phase {
            Some(TwoPhase { tension, .. }) => {
                let capillary = (tension / viscosity).min((tension / (density * length)).sqrt());
                capillary.max((norm(domain.gravity) * size).sqrt())
            }
            None => {
                let force = density * norm(domain.gravity) + norm(domain.body_force) + pressure_gradient;
                (force * size * size / viscosity).min((force * size / density).sqrt())
            }
        };
        let speed =
            Some(own_speed.max(imposed_speed)).filter(|&speed| speed > 0.0).unwrap_or(viscosity / (density * size));
        let units = Units { length, speed, density };
        let fluid =
            |fluid: Fluid| Fluid { density: fluid.density / density, viscosity: fluid.viscosity / units.viscosity() };
        let mean = case.two_phase.as_ref().map(|two_phase| two_phase.viscosity_mean);
        let Forces { gravity, body_force } = Forces::new([domain.gravity, domain.body_force], &units);
        Self {
            units,
            dim: domain.dim,
            liquid: fluid(liquid),
            ambient: fluid(ambient),
            interface: case.two_phase.as_ref().map(|two_phase| interface(two_phase, &units)),
            harmonic_viscosity: mean == Some(ViscosityMean::Harmonic),
            sharp_viscosity: mean == Some(ViscosityMean::Sharp),
            gravity,
            body_force,
            first_forces: Forces::new(domain.forces(domain.span[0]), &units),
            pressure_gradient: pressure_gradient * length / units.pressure(),
            scheme: case.solver.scheme,
            pressure: case.solver.pressure,
            published_walls: case.solver.walls == WallTreatment::Published,
            flow: case.solver.flow,
            has_scalars: !case.scalars.is_empty(),
            tolerance: case.solver.tolerance.unwrap_or(if precision == Precision::F32 { 5e-4 } else { 1e-6 }),
            imposed_speed: imposed_speed / speed,
            size: size / length,
        }
    }

    pub fn densities(&self) -> PerFluid {
        PerFluid { liquid: self.liquid.density, ambient: self.ambient.density }
    }

    pub fn viscosities(&self) -> PerFluid {
        PerFluid { liquid: self.liquid.viscosity, ambient: self.ambient.viscosity }
    }

    /// The factor of C in the viscosity, with which a sharp one changes over one cell.
    pub fn viscosity_sharpness(&self) -> f64 {
        self.interface.filter(|_| self.sharp_viscosity).map_or(1.0, |interface| interface.sharpness())
    }

    /// The interface, if it is thin.
    pub fn thin(&self) -> Option<Interface> {
        self.interface.filter(|interface| interface.is_thin)
    }

    /// ½ Δρ M: the diffusive flux of mass, over −∇φ.
    pub fn mass_diffusion(&self) -> f64 {
        self.interface.map_or(0.0, |interface| 0.5 * (self.liquid.density - self.ambient.density) * interface.mobility)
    }

    pub fn preserves_volume(&self) -> bool {
        self.interface.is_some_and(|interface| interface.preserve_volume)
    }

    pub fn is_thin(&self) -> bool {
        self.thin().is_some()
    }

    /// As [`Interface::lattice`], or 0 with no thin interface.
    pub fn lattice(&self) -> f64 {
        self.thin().map_or(0.0, |interface| interface.lattice())
    }

    /// Whether the viscosity has fields of its own on the edges of cells.
    pub fn has_edge_viscosity(&self) -> bool {
        self.is_thin() && self.sharp_viscosity && self.liquid.viscosity != self.ambient.viscosity
    }

    /// The larger dynamic viscosity.
    pub fn viscosity(&self) -> f64 {
        self.liquid.viscosity.max(self.ambient.viscosity)
    }

    /// The smaller and the larger kinematic viscosity.
    pub fn kinematic_viscosities(&self) -> [f64; 2] {
        let [a, b] = [self.liquid, self.ambient].map(|fluid| fluid.viscosity / fluid.density);
        [a.min(b), a.max(b)]
    }
}

fn interface(two_phase: &TwoPhase, units: &Units) -> Interface {
    let (tension, thickness) =
        (two_phase.tension / (units.pressure() * units.length), two_phase.thickness / units.length);
    let mut interface = Interface {
        tension,
        thickness,
        energy: two_phase.free_energy,
        gradient: tension * thickness / two_phase.free_energy.tension_factor(),
        mobility: 0.0,
        preserve_volume: two_phase.preserve_volume,
        is_thin: two_phase.is_thin,
    };
    if interface.is_thin {
        interface.gradient = tension / interface.flat_energy();
    }
    // Rounded through the user's units, so that the `case.toml` of a run repeats it to the last bit.
    let chosen = DIFFUSIVITY * interface.thickness / interface.bulk() * units.mobility();
    interface.mobility = two_phase.mobility.unwrap_or(chosen) / units.mobility();
    interface
}

fn typical_size(case: &Case) -> f64 {
    let shortest = |sides: [f64; 3]| sides[..case.domain.dim].iter().copied().fold(f64::INFINITY, f64::min);
    let InitialPhase::Regions { drops, bubbles, .. } = &case.initial.phase else { return shortest(case.domain.size) };
    let diameters = drops.iter().chain(bubbles).filter_map(|region| match region.shape {
        Shape::Sphere { radius, .. } | Shape::Cylinder { radius, .. } => Some(2.0 * radius),
        Shape::Box { size, .. } => Some(shortest(size)),
        _ => None,
    });
    diameters.reduce(f64::max).unwrap_or(f64::INFINITY).min(shortest(case.domain.size))
}

pub(crate) fn norm(vector: [f64; 3]) -> f64 {
    vector.iter().map(|x| x * x).sum::<f64>().sqrt()
}
