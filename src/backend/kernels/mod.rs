//! The signature of every kernel, whose equation heads its shader and its twin. All quantities are in cell units.
//!
//! Two fields of `Fractions` describe the solid to nearly all of them:
//! - `aperture`, a vector: the open fraction of each face. It is positive on a real face, whose centre is in the fluid,
//!   and negative on an open ghost face.
//! - `volume`: the pooled fluid volume of a real cell, -1 in any other cell with an open face, else 0.
//!
//! With `viscosities` go `sharpness`, a factor of C that narrows their change, and `harmonic`, which picks that mean.
//!
//! Kernels over a list of stencils take `table` and `weights`, as `geometry::Stencils` packs them.

#[macro_use]
mod declare;

pub(crate) mod drop;
pub(crate) mod flow;
pub(crate) mod linear;
pub(crate) mod measure;
pub(crate) mod open;
pub(crate) mod paper;
pub(crate) mod phase;
pub(crate) mod picture;
pub(crate) mod scalar;
pub(crate) mod thin;
pub(crate) mod walls;

pub(super) fn all() -> Vec<&'static super::signature::Signature> {
    [
        drop::ALL,
        flow::ALL,
        linear::ALL,
        measure::ALL,
        open::ALL,
        phase::ALL,
        picture::ALL,
        scalar::ALL,
        paper::ALL,
        thin::ALL,
        walls::ALL,
    ]
    .concat()
}
