//! A checked case, in the user's units. Vectors have three components; a planar case leaves the third at zero.

use std::sync::Arc;

use super::recipe::Recipe;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Display, Formula, HeightMap, Image};

/// A checked description of one simulation: fluids, solids, starting state and output.
#[derive(Debug, Clone)]
pub struct Case {
    pub(crate) title: Option<String>,
    pub(crate) domain: Domain,
    pub(crate) liquid: Fluid,
    /// `None` in a single-phase run.
    pub(crate) two_phase: Option<TwoPhase>,
    /// By axis, then low and high end. A planar case has `Periodic` on the third axis.
    pub(crate) boundary: [[Face; 2]; 3],
    pub(crate) solids: Vec<Solid>,
    pub(crate) initial: Initial,
    pub(crate) scalars: Vec<Scalar>,
    pub(crate) time: Time,
    pub(crate) solver: Solver,
    pub(crate) output: Output,
    pub(crate) display: Display,
    pub(crate) stages: Vec<Stage>,
    /// If it is the case of a stage, that stage's number from 1.
    pub(crate) stage: Option<usize>,
    /// Whether it goes on from a checkpoint of release 0.1, and so needs its solids built as they were there.
    pub(crate) has_old_solids: bool,
    /// Of how its text was read.
    pub(crate) warnings: Vec<String>,
    pub(crate) recipe: Arc<Recipe>,
}

impl Case {
    /// Those of the solids, and then of the box's walls.
    pub(crate) fn surfaces(&self) -> impl Iterator<Item = (Owner, &Surface)> {
        let walls = self.boundary.as_flattened().iter().enumerate().filter_map(|(n, face)| match face {
            Face::Wall(surface) => Some((Owner::Wall { axis: n / 2, side: n % 2 }, surface)),
            _ => None,
        });
        self.solids.iter().enumerate().map(|(n, solid)| (Owner::Solid(n), &solid.surface)).chain(walls)
    }

    /// Whether any formula has `t`.
    pub(crate) fn is_timed(&self) -> bool {
        let of_faces = self.boundary.as_flattened().iter().flat_map(|face| match face {
            Face::Open(Opening { flow: Flow::Rate(one) | Flow::Pressure(one), .. }) => std::slice::from_ref(one),
            Face::Open(Opening { flow: Flow::Velocity(velocity), .. }) => velocity,
            _ => &[],
        });
        let of_surfaces = self.surfaces().flat_map(|(_, it)| it.velocity.iter().chain([&it.contact_angle]));
        self.domain.timed_forces.is_some() || of_faces.chain(of_surfaces).any(Formula::is_timed)
    }

    /// Whether any surface has friction or hysteresis.
    pub(crate) fn has_dynamic_angles(&self) -> bool {
        self.surfaces().any(|(_, surface)| surface.friction > 0.0 || surface.hysteresis.is_some())
    }
}

/// A part of a run, with settings of its own.
#[derive(Debug, Clone)]
pub(crate) struct Stage {
    /// With its settings and those of the stages before it. `time.steady` is the stage's own.
    pub case: Case,
    /// Keys and their values in TOML, as they were given.
    pub set: Vec<(String, String)>,
    /// The same for the case as it is written, where `[wetting]` has gone into each surface.
    pub written: BTreeMap<String, String>,
    pub duration: Option<f64>,
    /// Columns of the series, and the values that end the stage.
    pub until: Vec<(String, f64)>,
}

/// What a surface belongs to. Solids are counted from 0.
#[derive(Clone, Copy)]
pub(crate) enum Owner {
    Solid(usize),
    Wall { axis: usize, side: usize },
}

#[derive(Debug, Clone)]
pub(crate) struct Domain {
    /// 2 or 3.
    pub dim: usize,
    /// Whether the plane is turned about x = 0. That face is then one of symmetry.
    pub is_axisymmetric: bool,
    /// The third count is 1 in a planar case.
    pub cells: [usize; 3],
    pub size: [f64; 3],
    pub origin: [f64; 3],
    /// Of a component that changes in time, these hold the value of the largest size.
    pub gravity: [f64; 3],
    pub body_force: [f64; 3],
    /// The formulas of both, if either has `t`.
    pub timed_forces: Option<[[Formula; 3]; 2]>,
    /// The earliest and the latest time that the case can be in force.
    pub span: [f64; 2],
}

impl Domain {
    /// The end of the span where the case gives none.
    pub const ENDLESS: f64 = 1e15;

    /// The gravity and the body force.
    pub fn forces(&self, time: f64) -> [[f64; 3]; 2] {
        let now = |force: &[Formula; 3]| force.each_ref().map(|formula| formula.when([0.0; 3], time));
        self.timed_forces.as_ref().map_or([self.gravity, self.body_force], |forces| forces.each_ref().map(now))
    }

    /// The side of a cell.
    pub fn spacing(&self) -> f64 {
        self.size[0] / self.cells[0] as f64
    }

    /// The position of a point given in cells from the lowest corner.
    pub fn position(&self, cells: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|a| if a < self.dim { self.origin[a] + cells[a] * self.spacing() } else { 0.0 })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fluid {
    pub density: f64,
    pub viscosity: f64,
}

/// The `[ambient]` and `[interface]` tables.
#[derive(Debug, Clone)]
pub(crate) struct TwoPhase {
    pub ambient: Fluid,
    pub tension: f64,
    pub thickness: f64,
    /// `None` until the solver has chosen it from the case.
    pub mobility: Option<f64>,
    pub preserve_volume: bool,
    pub viscosity_mean: ViscosityMean,
    pub free_energy: FreeEnergy,
    /// Whether the interface is discretised as a thin one. It follows from the scheme and the keys above.
    pub is_thin: bool,
    /// Whether the case leaves the thickness to its default; the viscosity's mean.
    pub is_default: [bool; 2],
    /// Whether it has taken what it left open from a checkpoint.
    pub is_inherited: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum FreeEnergy {
    Quartic,
    Logarithmic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ViscosityMean {
    Sharp,
    Linear,
    Harmonic,
}

/// The wall laws of one surface, with the `[wetting]` defaults already applied.
#[derive(Debug, Clone)]
pub(crate) struct Surface {
    /// In degrees, through the liquid.
    pub contact_angle: Formula,
    /// The advancing and the receding angle, which then stand in for it.
    pub hysteresis: Option<[Formula; 2]>,
    pub slip_length: f64,
    /// μ_f, of the contact line.
    pub friction: f64,
    pub velocity: [Formula; 3],
    /// One for each of the case's scalars.
    pub scalars: Vec<Condition>,
}

/// A passive field, such as temperature or a solute.
#[derive(Debug, Clone)]
pub(crate) struct Scalar {
    pub name: String,
    pub diffusivity: f64,
    pub initial: Formula,
}

/// What a surface does to a scalar.
#[derive(Debug, Clone)]
pub(crate) enum Condition {
    Value(Formula),
    /// Into the fluid.
    Flux(Formula),
    /// The flux into the fluid is `transfer` times (`value` − the scalar at the wall).
    Transfer {
        transfer: f64,
        value: Formula,
    },
}

impl Condition {
    /// Whether nothing crosses the surface.
    pub fn is_closed(&self) -> bool {
        match self {
            Self::Value(_) => false,
            Self::Flux(flux) => flux.constant() == Some(0.0),
            Self::Transfer { transfer, .. } => *transfer == 0.0,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Face {
    Wall(Surface),
    Symmetry,
    Periodic,
    Open(Opening),
}

/// An inlet or a pressure face.
#[derive(Debug, Clone)]
pub(crate) struct Opening {
    pub flow: Flow,
    /// What enters.
    pub fluid: Phase,
    /// In its place: the liquid enters where this is positive, and the ambient elsewhere.
    pub split: Option<Formula>,
    /// Whether it is a porous plate, which no other fluid crosses.
    pub is_plate: bool,
    /// For each of the case's scalars, the value that enters, or `None` for the one just inside.
    pub scalars: Vec<Option<Formula>>,
}

#[derive(Debug, Clone)]
pub(crate) enum Flow {
    /// A volume per time, into the box.
    Rate(Formula),
    Velocity([Formula; 3]),
    Pressure(Formula),
}

#[derive(Debug, Clone)]
pub(crate) struct Solid {
    pub region: Region,
    pub surface: Surface,
}

#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub shape: Shape,
    pub invert: bool,
}

/// `rotate` is in degrees about x, then y, then z; a planar case turns about z.
#[derive(Debug, Clone)]
pub(crate) enum Shape {
    Sphere { center: [f64; 3], radius: f64 },
    Plane { point: [f64; 3], normal: [f64; 3] },
    Box { center: [f64; 3], size: [f64; 3], rotate: [f64; 3] },
    Cylinder { center: [f64; 3], axis: [f64; 3], radius: f64, length: Option<f64> },
    Formula { distance: Formula },
    Mesh(MeshFile),
    Image(Image),
    HeightMap(HeightMap),
}

impl Shape {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Mesh(MeshFile { path, .. })
            | Self::Image(Image { path, .. })
            | Self::HeightMap(HeightMap { path, .. }) => Some(path),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct MeshFile {
    pub path: PathBuf,
    /// `None` leaves it to the unit that the file states, if it states one.
    pub scale: Option<[f64; 3]>,
    pub rotate: [f64; 3],
    pub translate: [f64; 3],
}

#[derive(Debug, Clone)]
pub(crate) struct Initial {
    pub phase: InitialPhase,
    pub velocity: [Formula; 3],
    /// One for each axis, in place of `velocity`, or none.
    pub velocity_files: Vec<PathBuf>,
    /// Of each drop, and then of each bubble.
    pub own_velocities: Vec<Option<[Formula; 3]>>,
}

#[derive(Debug, Clone)]
pub(crate) enum InitialPhase {
    Regions { fill: Phase, drops: Vec<Region>, bubbles: Vec<Region> },
    Formula(Formula),
    File(PathBuf),
    Drained(Drained),
}

/// A start by morphological opening.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Drained {
    /// Of the liquid.
    pub saturation: f64,
    /// What fills the widest pores.
    pub fluid: Phase,
    /// The axis and the side of the face that it must reach them from.
    pub from: Option<(usize, usize)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Phase {
    Liquid,
    Ambient,
}

/// Without stages, at least one of `end` and `steps` is set.
#[derive(Debug, Clone)]
pub(crate) struct Time {
    pub end: Option<f64>,
    pub steps: Option<u64>,
    pub step: Option<f64>,
    pub steady: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Solver {
    pub scheme: Scheme,
    pub walls: WallTreatment,
    pub pressure: PressureSolver,
    /// `None` until the solver has chosen it for the precision.
    pub tolerance: Option<f64>,
    pub flow: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scheme {
    Conservative,
    Explicit,
    SemiImplicit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WallTreatment {
    Fitted,
    Published,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PressureSolver {
    Auto,
    Multigrid,
    Fft,
}

#[derive(Debug, Clone)]
pub(crate) struct Output {
    pub series: Cadence,
    pub fields: Cadence,
    pub frames: Cadence,
    /// Wall-clock seconds between checkpoints; `None` for no checkpoints.
    pub checkpoint: Option<f64>,
}

/// How often one kind of output is written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cadence {
    Default,
    Never,
    /// The simulated time between outputs.
    Every(f64),
}
