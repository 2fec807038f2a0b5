//! The words that keys take, and the guess at a misspelt one.

use super::display::SolidStyle;
use super::model::{FreeEnergy, Phase, PressureSolver, Scheme, ViscosityMean, WallTreatment};

/// The words that a key takes, and what each means.
pub(crate) type Words<T> = [(&'static str, T)];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FaceKind {
    Wall,
    Symmetry,
    Periodic,
    Inlet,
    Pressure,
}

pub(super) const FACE_KINDS: &Words<FaceKind> = &[
    ("wall", FaceKind::Wall),
    ("symmetry", FaceKind::Symmetry),
    ("periodic", FaceKind::Periodic),
    ("inlet", FaceKind::Inlet),
    ("pressure", FaceKind::Pressure),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ShapeKind {
    Sphere,
    Plane,
    Box,
    Cylinder,
    Formula,
    File,
    HeightMap,
}

pub(super) const SHAPE_KINDS: &Words<ShapeKind> = &[
    ("sphere", ShapeKind::Sphere),
    ("plane", ShapeKind::Plane),
    ("box", ShapeKind::Box),
    ("cylinder", ShapeKind::Cylinder),
    ("formula", ShapeKind::Formula),
    ("file", ShapeKind::File),
    ("height_map", ShapeKind::HeightMap),
];

/// For each axis, the keys of both ends, the low end and the high end.
pub(super) const FACE_KEYS: [[&str; 3]; 3] =
    [["x", "x_min", "x_max"], ["y", "y_min", "y_max"], ["z", "z_min", "z_max"]];
pub(super) const AXES: &Words<usize> = &[("x", 0), ("y", 1), ("z", 2)];
pub(super) const FACES: &Words<(usize, usize)> =
    &[("x_min", (0, 0)), ("x_max", (0, 1)), ("y_min", (1, 0)), ("y_max", (1, 1)), ("z_min", (2, 0)), ("z_max", (2, 1))];
pub(super) const STYLES: &Words<SolidStyle> = &[
    ("auto", SolidStyle::Auto),
    ("opaque", SolidStyle::Opaque),
    ("see_through", SolidStyle::SeeThrough),
    ("cut_away", SolidStyle::CutAway),
    ("hidden", SolidStyle::Hidden),
];
pub(super) const MEANS: &Words<ViscosityMean> =
    &[("sharp", ViscosityMean::Sharp), ("linear", ViscosityMean::Linear), ("harmonic", ViscosityMean::Harmonic)];
pub(super) const ENERGIES: &Words<FreeEnergy> =
    &[("quartic", FreeEnergy::Quartic), ("logarithmic", FreeEnergy::Logarithmic)];
pub(super) const PHASES: &Words<Phase> = &[("ambient", Phase::Ambient), ("liquid", Phase::Liquid)];
pub(super) const SCHEMES: &Words<Scheme> =
    &[("conservative", Scheme::Conservative), ("explicit", Scheme::Explicit), ("semi_implicit", Scheme::SemiImplicit)];
pub(super) const WALLS: &Words<WallTreatment> =
    &[("fitted", WallTreatment::Fitted), ("published", WallTreatment::Published)];
pub(super) const PRESSURES: &Words<PressureSolver> =
    &[("auto", PressureSolver::Auto), ("multigrid", PressureSolver::Multigrid), ("fft", PressureSolver::Fft)];

pub(super) fn distance(given: &str, known: &str) -> usize {
    strsim::osa_distance(&given.to_lowercase(), known)
}

/// The known word that `given` is most likely a slip for.
pub(super) fn closest<'k>(given: &str, known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    known
        .filter(|word| distance(given, word) <= word.len() / 3 || word.split('_').any(|part| part == given))
        .min_by_key(|word| distance(given, word))
}
