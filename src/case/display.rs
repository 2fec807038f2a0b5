//! What a case asks to see: the keys of `[output]` that say what is written, not when.

use super::{InitialPhase, Phase, Region, Shape};

#[derive(Debug, Clone)]
pub(crate) struct Display {
    pub view: View,
    pub camera: Camera,
    /// Whether each frame comes with the interface as a mesh.
    pub mesh: bool,
    pub probes: Vec<[f64; 3]>,
}

#[derive(Debug, Clone)]
pub(crate) struct View {
    pub color: Color,
    /// The ends of the colour bar. Without them, each frame has its own.
    pub range: Option<[f64; 2]>,
    /// `None` for the 3D view. A planar case is its own slice, as is the section of an axisymmetric one.
    pub slice: Option<Slice>,
    pub solid: SolidStyle,
    /// The fluid that the 3D view draws as a body.
    pub fluid: Phase,
    /// For each axis, the end beyond which the mirror image is drawn too.
    pub mirror: [Option<usize>; 3],
    /// Of the longer side.
    pub pixels: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Color {
    Phase,
    Speed,
    Pressure,
    Scalar(usize),
}

/// The plane where coordinate `axis` is `position`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Slice {
    pub axis: usize,
    pub position: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SolidStyle {
    Auto,
    Opaque,
    SeeThrough,
    CutAway,
    Hidden,
}

/// Angles are in degrees.
#[derive(Debug, Clone)]
pub(crate) struct Camera {
    pub up: usize,
    pub azimuth: f64,
    pub elevation: f64,
    pub zoom: f64,
    /// The point in the middle of the picture; by default, that of the box.
    pub center: Option<[f64; 3]>,
}

impl InitialPhase {
    /// The fluid that makes drops or bubbles in the other.
    pub fn dispersed(&self) -> Phase {
        match self {
            Self::Regions { fill: Phase::Liquid, .. } => Phase::Ambient,
            Self::Drained(drained) => drained.fluid,
            _ => Phase::Liquid,
        }
    }

    /// The centre of the first drop or bubble that has one.
    pub fn focus(&self) -> Option<[f64; 3]> {
        let Self::Regions { drops, bubbles, .. } = self else { return None };
        drops.iter().chain(bubbles).find_map(|Region { shape, invert }| match *shape {
            Shape::Sphere { center, .. } | Shape::Box { center, .. } | Shape::Cylinder { center, .. } if !invert => {
                Some(center)
            }
            _ => None,
        })
    }
}
